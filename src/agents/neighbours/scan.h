// What a kernel needs to find the fish near those of a row.
#pragma once

#include "agents/neighbours/vicinity.h"

// The fish of a species, as far as another fish looks for them.
typedef struct {
    const Grid *grid;
    const SpatialHash *hash;
    const FishArray *fish;
    float reach;
    int64_t reach_ticks; // along a row
} Neighbours;

// The grid, as a kernel needs it.
typedef struct {
    float tick[AXES];      // m
    float turns_per[AXES]; // 2^32 ticks per metre
    // The size of a periodic axis so short that the fish of one block disagree on which image of a
    // candidate is nearest; otherwise 0.
    float fold[AXES];
    bool folds;
    int64_t group_ticks; // along a row
} Geometry;

// A row within reach. Blocks come in order, and each moves on the window of the last.
typedef struct {
    size_t first, end;
    Span window;
} NearRow;

// A vector of consecutive fish, with a bit for each that is near a block.
typedef struct {
    FishIndex first;
    uint32_t near;
} TestedVector;

// Fish that may be neighbours of a block.
typedef struct {
    const FishArray *fish;
    size_t count;
    size_t own, own_count; // where the block's own fish are, if they are set apart
    float *offset[AXES];   // m from the block's origin
    FishIndex *index;
} Candidates;

// One thread's scan of one species, a row at a time. Zero-initialise; release with scan_release.
typedef struct {
    LIST(NearRow) rows;
    size_t own_row; // among `rows`; SIZE_MAX if the blocks' own fish need not be set apart
    Candidates list;
    // Working space:
    RowNumbers numbers;
    LIST(Span) stretches;
    LIST(TestedVector) tested;
    LIST(float) offsets;
    LIST(FishIndex) indices;
} Scan;

Neighbours neighbours_new(const Grid *grid, const SpatialHash *hash, const FishArray *fish,
                          double reach);

// For fish that look no further than `reach`.
Geometry geometry_new(const Grid *grid, double reach);

// Begins a row of the same species, which must reach no further than the next row.
void scan_own_kind(Scan *scan, const Neighbours *neighbours, const Row *row);

// Begins a row of the grid `from`, at any reach.
void scan_neighbours(Scan *scan, const Neighbours *neighbours, const Row *row, const Grid *from);

void scan_release(Scan *scan);
