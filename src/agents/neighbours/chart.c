#include "agents/neighbours/chart.h"

#include <stdlib.h>

static void draw_share(Chart *chart, const HashSorter *sorter, uint32_t *const places[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        hash_gather(sorter, (const FieldValue *)places[axis], (FieldValue *)chart->places[axis]);
    }
    const Span share = thread_share((Span){0, chart->count});
    for (size_t number = share.first; number < share.end; number++) {
        chart->index[number] = (FishIndex)sorter->order.items[number];
        chart->number[chart->index[number]] = (FishIndex)number;
    }
}

void chart_draw(Chart *chart, HashSorter *sorter, const Grid *grid, uint32_t *const places[AXES],
                const int64_t *ids, size_t count) {
    hash_places(&chart->own_hash, sorter, grid, places, ids, count);
    const size_t stride = count + FISH_PADDING;
    uint32_t *storage = LIST_RESERVE(chart->storage, (AXES + 2) * stride);
    chart_borrow(chart, &chart->own_hash, grid,
                 (uint32_t *const[]){storage, storage + stride, storage + 2 * stride}, count);
    chart->index = storage + AXES * stride;
    chart->number = chart->index + stride;
    ON_THREADS(count, draw_share(chart, sorter, places));
}

void chart_borrow(Chart *chart, const SpatialHash *hash, const Grid *grid,
                  uint32_t *const places[AXES], size_t count) {
    chart->grid = *grid;
    chart->hash = hash;
    chart->count = count;
    chart->index = chart->number = NULL;
    for (int axis = 0; axis < AXES; axis++) {
        chart->places[axis] = places[axis];
    }
}

void chart_release(Chart *chart) {
    hash_release(&chart->own_hash);
    free(chart->storage.items);
}
