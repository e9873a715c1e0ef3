// Where the fish of a species are, a rank's own and its halo together, in the order of one spatial
// hash. Searches run on a chart, so they meet any two fish in the same order on every rank.
#pragma once

#include "agents/neighbours/vicinity.h"

// Zero-initialise; release with chart_release. It must not be moved.
typedef struct {
    Grid grid;
    const SpatialHash *hash;
    size_t count;
    uint32_t *places[AXES];
    FishIndex *index, *number; // of each place's fish, and the reverse; NULL if they are the same
    SpatialHash own_hash;
    LIST(uint32_t) storage;
} Chart;

// Of the first `count` places, which it copies.
void chart_draw(Chart *chart, HashSorter *sorter, const Grid *grid, uint32_t *const places[AXES],
                const int64_t *ids, size_t count);

// Of places that are in the order of a hash already. It borrows both.
void chart_borrow(Chart *chart, const SpatialHash *hash, const Grid *grid,
                  uint32_t *const places[AXES], size_t count);

void chart_release(Chart *chart);

static inline size_t chart_index(const Chart *chart, size_t number) {
    return chart->index ? chart->index[number] : number;
}

static inline void chart_near(const Chart *chart, const uint32_t place[AXES], double range,
                              NearSpans *found) {
    spans_near_place(chart->hash, &chart->grid, chart->places, place, range, found);
}
