// The connected patches in some consecutive rows of a periodic grid. A band keeps only those that
// touch its first or last row, and a tally of the rest, so it never takes more room than two rows.
#pragma once

#include "base/memory.h"
#include "kinetic/measures/patch.h"
#include "parallel/team.h"

// Of patches that can grow no more. One that is missing has no mass.
typedef struct {
    int64_t count;
    Patch heaviest, marked;
    WideSum second_mass;
} PatchTally;

enum { NO_PATCH = -1 };

// A cell's patch, and what that adds to the cell's place in the grid.
typedef struct {
    int32_t patch;
    Shift shift;
} Membership;

typedef struct {
    size_t nx;
    Membership *edges; // the first row, and then the last
    LIST(Patch) open;
    PatchTally closed;
    bool has_rows;
} Band;

Band band_new(size_t nx);
void band_release(Band *band);

// Fill a band of one row with its runs of dense cells, from left to right, and then end it.
void band_begin_row(Band *row);
void band_add_run(Band *row, const Patch *run);
void band_end_row(Band *row);

// `next` holds the rows that follow.
void band_append(Band *band, const Band *next);

// Collective, for bands that make up `ny` rows in the order of the ranks. Neighbouring ranges of
// ranks join in pairs, for log(ranks) rounds. It spends the band.
PatchTally band_tally_all(Band *band, const Team *team, size_t ny);
