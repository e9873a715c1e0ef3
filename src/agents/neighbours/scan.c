#include "agents/neighbours/scan.h"

#include <stdlib.h>

Neighbours neighbours_new(const Grid *grid, const SpatialHash *hash, const FishArray *fish,
                          double reach) {
    return (Neighbours){grid, hash, fish, (float)reach, grid_ticks_in(grid, grid->along, reach)};
}

Geometry geometry_new(const Grid *grid, double reach) {
    const Ocean *ocean = &grid->ocean;
    Geometry geometry = {0};
    for (int axis = 0; axis < ocean->dimensions; axis++) {
        geometry.tick[axis] = (float)grid->tick.at[axis];
        geometry.turns_per[axis] = (float)(0x1p-32 / grid->tick.at[axis]);
        if (ocean->periodic[axis] && ocean->size.at[axis] < 6 * fmax(grid->reach, reach)) {
            geometry.fold[axis] = (float)ocean->size.at[axis];
            geometry.folds = true;
        }
    }
    // A group stays short enough for its offsets to be precise, and to wrap as one.
    const int along = grid->along;
    const double longest =
        ocean->periodic[along] ? 0x1p31 - 2 * (double)grid_ticks_in(grid, along, reach) : 0x1p32;
    const double ticks = fmin(32 * grid->reach / grid->tick.at[along], longest);
    geometry.group_ticks = (int64_t)(geometry.fold[along] > 0 ? 0x1p32 : ticks);
    return geometry;
}

static void add_row(Scan *scan, const Row *row) {
    LIST_PUSH(scan->rows, (NearRow){row->first, row->end, {row->first, row->first}});
}

// A row has a stretch, and one more past each periodic face; the block cuts its own in two. Each
// takes up whole vectors, of four lanes at the least.
static void make_room(Scan *scan, const Neighbours *neighbours) {
    const size_t stretches = 3 * scan->rows.count + 1;
    size_t stride = FISH_PADDING * (stretches + 1);
    for (size_t i = 0; i < scan->rows.count; i++) {
        stride += scan->rows.items[i].end - scan->rows.items[i].first;
    }
    stride -= stride % FISH_PADDING;
    LIST_RESERVE(scan->stretches, stretches);
    LIST_RESERVE(scan->tested, stride / 4);
    float *offsets = LIST_RESERVE(scan->offsets, AXES * stride + FISH_PADDING);
    offsets += -(uintptr_t)offsets / sizeof *offsets % FISH_PADDING; // to the start of a cache line
    scan->list = (Candidates){.fish = neighbours->fish,
                              .offset = {offsets, offsets + stride, offsets + 2 * stride},
                              .index = LIST_RESERVE(scan->indices, stride)};
}

void scan_own_kind(Scan *scan, const Neighbours *neighbours, const Row *row) {
    uint32_t planes[3];
    uint32_t layers[3];
    const int plane_count =
        grid_cells_around(neighbours->grid, neighbours->grid->across, row->plane, planes);
    const int layer_count = grid_cells_around(neighbours->grid, Z, row->layer, layers);
    scan->rows.count = 0;
    for (int p = 0; p < plane_count; p++) {
        for (int l = 0; l < layer_count; l++) {
            const Row *near = hash_find_row(neighbours->hash, planes[p], layers[l]);
            if (near) {
                scan->own_row = near == row ? scan->rows.count : scan->own_row;
                add_row(scan, near);
            }
        }
    }
    make_room(scan, neighbours);
}

void scan_neighbours(Scan *scan, const Neighbours *neighbours, const Row *row, const Grid *from) {
    rows_near_row(neighbours->hash, neighbours->grid, row, from, (double)neighbours->reach,
                  &scan->numbers);
    scan->rows.count = 0;
    scan->own_row = SIZE_MAX;
    for (size_t i = 0; i < scan->numbers.count; i++) {
        add_row(scan, &neighbours->hash->rows.items[scan->numbers.items[i]]);
    }
    make_room(scan, neighbours);
}

void scan_release(Scan *scan) {
    free(scan->rows.items);
    free(scan->numbers.items);
    free(scan->stretches.items);
    free(scan->tested.items);
    free(scan->offsets.items);
    free(scan->indices.items);
}
