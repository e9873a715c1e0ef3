// Collects the candidates of a block from its own row and the eight around it.
#pragma once

#include "agents/kernel/block.h"

// A row within reach. Blocks come in order, so `next` only ever moves forwards.
typedef struct {
    size_t first, next, end;
} NearRow;

typedef struct {
    NearRow rows[9];
    int count, own;
    size_t fish;
} NearRows;

// Ticks along a row; both ends are included.
typedef struct {
    uint32_t low, high;
} Stretch;

INLINE NearRows find_near_rows(const SteeringJob *job, const Row *own) {
    uint32_t planes[3];
    uint32_t layers[3];
    const int plane_count = grid_cells_around(job->grid, job->grid->across, own->plane, planes);
    const int layer_count = grid_cells_around(job->grid, Z, own->layer, layers);
    NearRows near = {0};
    for (int p = 0; p < plane_count; p++) {
        for (int l = 0; l < layer_count; l++) {
            const Row *row = hash_find_row(job->hash, planes[p], layers[l]);
            if (row) {
                near.own = row == own ? near.count : near.own;
                near.rows[near.count++] = (NearRow){row->first, row->first, row->end};
                near.fish += row->end - row->first;
            }
        }
    }
    return near;
}

INLINE Candidates room_for(size_t candidates, Workspace *workspace) {
    const size_t stride = candidates + FISH_PADDING;
    float *offsets = LIST_RESERVE(workspace->offsets, AXES * stride);
    return (Candidates){.offset = {offsets, offsets + stride, offsets + 2 * stride},
                        .index = LIST_RESERVE(workspace->indices, stride)};
}

// What the inner loop reads, copied to where no store can alias it.
typedef struct {
    FishArray fish;
    const uint32_t *along;
    Geometry geometry;
    float reach_squared;
    uint32_t still_needed; // no later block looks below this tick
    Candidates list;
} Gathering;

// Adds those of the fish from `first` to `end` that lie in the stretch and near the block. Returns
// how many of them later blocks can skip.
INLINE size_t gather_stretch(Gathering *gathering, const Block *block, size_t first, size_t end,
                             Stretch stretch) {
    const FishArray *fish = &gathering->fish;
    Candidates *list = &gathering->list;
    size_t passed = 0;
    for (size_t i = first; i < end && gathering->along[i] <= stretch.high; i += LANES) {
        const Mask present = first_lanes(end - i);
        const Ticks along = load_ticks(gathering->along + i);
        const Mask needed = ticks_at_most(all_ticks(gathering->still_needed), along);
        passed += (size_t)__builtin_popcount(mask_bits(present) & ~mask_bits(needed));

        Vectors offset;
        for (int axis = 0; axis < AXES; axis++) {
            offset.at[axis] = metres_from(load_ticks(fish->position[axis] + i), block->origin[axis],
                                          gathering->geometry.tick[axis]);
        }
        const Vectors gap = beyond_block(block, offset);
        const Mask in_stretch =
            ticks_at_most(along - stretch.low, all_ticks(stretch.high - stretch.low));
        const Mask keep =
            both(both(present, in_stretch), below(dot(gap, gap), all(gathering->reach_squared)));
        for (int axis = 0; axis < AXES; axis++) {
            pack(list->offset[axis] + list->count, keep, offset.at[axis]);
        }
        pack(list->index + list->count, keep, (Floats)(lane_numbers() + (FishIndex)i));
        list->count += count_lanes(keep);
    }
    return passed;
}

INLINE size_t first_at_or_after(const uint32_t *along, size_t first, size_t end, uint32_t tick) {
    while (first < end) {
        const size_t middle = (first + end) / 2;
        first = along[middle] < tick ? middle + 1 : first;
        end = along[middle] < tick ? end : middle;
    }
    return first;
}

// `low` and `high` pass the ends of the ticks where the reach crosses a periodic face.
INLINE void gather_row(Gathering *gathering, const Block *block, NearRow *row, bool is_own,
                       int64_t low, int64_t high) {
    if (low < 0) {
        const size_t first =
            first_at_or_after(gathering->along, row->first, row->end, (uint32_t)low);
        gather_stretch(gathering, block, first, row->end, (Stretch){(uint32_t)low, UINT32_MAX});
    }
    const Stretch inside = {low < 0 ? 0 : (uint32_t)low,
                            high > UINT32_MAX ? UINT32_MAX : (uint32_t)high};
    size_t first = row->next;
    if (is_own) {
        row->next += gather_stretch(gathering, block, first, block->first, inside);
        gathering->list.own = gathering->list.count;
        first = block->first;
    }
    row->next += gather_stretch(gathering, block, first, row->end, inside);
    if (high > UINT32_MAX) {
        gather_stretch(gathering, block, row->first, row->end, (Stretch){0, (uint32_t)high});
    }
}

INLINE void gather_near(Candidates *list, const SteeringJob *job, const Block *block,
                        NearRows *near) {
    const int axis = job->grid->along;
    const uint32_t *along = job->fish->position[axis];
    const int64_t last = along[block->first + block->count - 1];
    const int64_t reach = job->geometry.reach_ticks;
    int64_t low = along[block->first] - reach;
    int64_t high = last + reach;
    if (!job->grid->ocean.periodic[axis] || job->geometry.fold[axis] > 0) {
        low = low < 0 ? 0 : low;
        high = high > UINT32_MAX ? UINT32_MAX : high;
    }
    Gathering gathering = {.fish = *job->fish,
                           .along = along,
                           .geometry = job->geometry,
                           .reach_squared = job->rules.reach * job->rules.reach,
                           .still_needed = last > reach ? (uint32_t)(last - reach) : 0,
                           .list = *list};
    gathering.list.count = 0;
    for (int i = 0; i < near->count; i++) {
        gather_row(&gathering, block, &near->rows[i], i == near->own, low, high);
    }
    list->count = gathering.list.count;
    list->own = gathering.list.own;
}
