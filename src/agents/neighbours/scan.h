// Finds who on a chart is near each fish of a row.
#pragma once

#include "agents/neighbours/chart.h"

// Each list that is found has SPARE_ROOM beyond the end of the longest.
enum { MOST_LOOKERS = 16, SPARE_ROOM = 2 * MOST_LOOKERS };

// Fish of one row, in their order along it.
typedef struct {
    size_t count;
    uint32_t place[AXES][MOST_LOOKERS];
    float reach[MOST_LOOKERS];      // m; no more than the scan's
    FishIndex itself[MOST_LOOKERS]; // its own number on the chart, or UINT32_MAX
    bool may_share;
    bool nearest_only; // of their own kind; then a list need hold no others
} Lookers;

// A row within reach. Lookers come in order, and each lot moves on the window of the last.
typedef struct {
    size_t first, end;
    Span window;
    float middle[AXES]; // m from the scan's origin; 0 along it
    bool touches;       // the lookers' own, so that they nearly always reach it
} NearRow;

// One thread's. Zero-initialise; release with scan_release.
typedef struct {
    const Chart *chart;
    LIST(NearRow) rows;
    uint32_t origin[AXES];
    // m. It is 0 on a periodic axis so short that the lookers might disagree on which image of a
    // fish is nearest. Distances then leave that axis out.
    float tick[AXES];
    bool folds;             // any does so
    float half_width[AXES]; // of the chart's rows
    float margin;           // m, for rounding
    int64_t longest;        // ticks along the row that lookers who share an origin may span

    // For each looker, numbers on the chart in order: all within its reach, and perhaps a few more.
    LIST(FishIndex) found[MOST_LOOKERS];
    // Where they have most neighbours in common, the first list may serve all, and hold them too.
    bool is_shared;

    // Working space:
    RowNumbers numbers;
    LIST(Span) stretches;
    LIST(char) candidates;
    LIST(FishIndex) firsts; // the number of each vector's first candidate
} Scan;

// Begins a row of the grid `from`.
void scan_begin(Scan *scan, const Chart *chart, const Row *row, const Grid *from, double reach);

// Fills `found`. The kernels take at most as many lookers as they have lanes.
typedef void FindNear(Scan *scan, const Lookers *lookers);
FindNear find_near_portable, find_near_avx2, find_near_avx512;

void scan_release(Scan *scan);
