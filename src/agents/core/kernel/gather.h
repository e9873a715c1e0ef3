// Collects the candidates of a block from the rows of a scan. It finds the stretches of those rows
// that are within reach, tests their fish, and packs those that pass. Each is a loop of its own,
// since a processor overlaps the rounds of a short loop far better than those of a long one.
#pragma once

#include "agents/core/kernel/block.h"

// The first fish from `first` to `end` that is beyond a tick. It is seldom more than a few vectors
// on, so those are tested without a branch.
INLINE size_t first_beyond(const uint32_t *along, size_t first, size_t end, uint32_t tick) {
    for (; first < end; first += FISH_PADDING) {
        unsigned passed = 0;
        for (int lane = 0; lane < FISH_PADDING; lane += LANES) {
            passed |= mask_bits(ticks_at_most(load_ticks(along + first + lane), all_ticks(tick)))
                      << lane;
        }
        if (passed != (1U << FISH_PADDING) - 1) {
            first += (size_t)__builtin_ctz(~passed);
            break;
        }
    }
    return first < end ? first : end;
}

// Moves a row's window on to hold at least the fish from one tick to another.
INLINE void move_window(NearRow *row, const uint32_t *along, uint32_t low, uint32_t high) {
    size_t first = row->window.first;
    while (first > row->first && along[first - 1] >= low) { // it looks further than the last block
        first--;
    }
    row->window.first = low > 0 ? first_beyond(along, first, row->end, low - 1) : first;
    row->window.end = first_beyond(along, row->window.end, row->end, high);
}

// Lists the stretches of the rows between two ticks, which pass the ends of the ticks where the
// reach crosses a periodic face. Returns how many, and which begins with the block itself.
INLINE size_t find_stretches(Scan *scan, const uint32_t *along, const Block *block, int64_t low,
                             int64_t high, size_t *own) {
    Span *stretches = scan->stretches.items;
    size_t count = 0;
    for (size_t i = 0, rows = scan->rows.count; i < rows; i++) {
        NearRow *row = &scan->rows.items[i];
        move_window(row, along, low < 0 ? 0 : (uint32_t)low,
                    high > UINT32_MAX ? UINT32_MAX : (uint32_t)high);
        if (low < 0) {
            stretches[count++] =
                (Span){first_at_or_after(along, row->first, row->end, (uint32_t)low), row->end};
        }
        stretches[count++] = row->window;
        if (i == scan->own_row) {
            stretches[count - 1].end = block->first;
            *own = count;
            stretches[count++] = (Span){block->first, row->window.end};
        }
        if (high > UINT32_MAX) {
            stretches[count++] =
                (Span){row->first, first_beyond(along, row->first, row->end, (uint32_t)high)};
        }
    }
    return count;
}

// The block's bounding box, copied to where no store can alias it.
typedef struct {
    const uint32_t *position[AXES];
    uint32_t origin[AXES];
    float tick[AXES];
    Vectors low, high;
    float reach_squared;
} BoxTest;

// Puts a vector of offsets in the list from `slot` on, and returns a bit for each that is near.
INLINE unsigned test_lanes(const BoxTest *test, const Candidates *list, size_t first, size_t slot) {
    // Rounding is monotonic, so the gap is never longer than an offset that a fish works out.
    Vectors gap;
    for (int axis = 0; axis < AXES; axis++) {
        const Floats offset = metres_from(load_ticks(test->position[axis] + first),
                                          test->origin[axis], test->tick[axis]);
        memcpy(list->offset[axis] + slot, &offset, sizeof offset);
        gap.at[axis] = offset - within(offset, test->low.at[axis], test->high.at[axis]);
    }
    return mask_bits(below(dot(gap, gap), all(test->reach_squared)));
}

// Returns the number of vectors tested, with those before.
INLINE size_t test_stretch(const BoxTest *test, const Candidates *list, Span stretch,
                           TestedVector *tested, size_t count) {
    if (stretch.first >= stretch.end) {
        return count;
    }
    for (size_t first = stretch.first; first < stretch.end; first += LANES, count++) {
        tested[count] =
            (TestedVector){(FishIndex)first, test_lanes(test, list, first, count * LANES)};
    }
    tested[count - 1].near &= (2U << (stretch.end - 1 - stretch.first) % LANES) - 1;
    return count;
}

// Adds to the list those lanes from `slot` on that have a bit. `slot` is not before its end.
INLINE void keep_lanes(Candidates *list, size_t slot, unsigned bits, Ticks indices) {
    for (int axis = 0; axis < AXES; axis++) {
        pack(list->offset[axis] + list->count, bits, load(list->offset[axis] + slot));
    }
    pack(list->index + list->count, bits, (Floats)indices);
    list->count += count_bits(bits);
}

INLINE void keep_near(Candidates *list, const TestedVector *tested, size_t first, size_t end) {
    for (size_t k = first; k < end; k++) {
        keep_lanes(list, k * LANES, tested[k].near, lane_numbers() + tested[k].first);
    }
}

// The ticks along a row within which the block's neighbours lie.
INLINE void ticks_to_search(const Neighbours *neighbours, const Geometry *geometry,
                            const Block *block, const float *shorter, int64_t *low, int64_t *high) {
    const int axis = neighbours->grid->along;
    if (geometry->fold[axis] > 0) {
        *low = 0;
        *high = UINT32_MAX;
        return;
    }
    int64_t reach = neighbours->reach_ticks;
    if (shorter) {
        const float ticks = 1.001F * *shorter / geometry->tick[axis] + 2;
        reach = ticks < (float)reach ? (int64_t)ticks : reach;
    }
    *low = block->ticks[axis][0] - reach;
    *high = block->ticks[axis][block->count - 1] + reach;
    if (!neighbours->grid->ocean.periodic[axis]) {
        *low = *low < 0 ? 0 : *low;
        *high = *high > UINT32_MAX ? UINT32_MAX : *high;
    }
}

// The neighbours' own reach is the most that any block of the row may use.
INLINE void gather_within(Scan *scan, const Neighbours *neighbours, const Geometry *geometry,
                          const Block *block, const float *shorter) {
    uint32_t *const *position = neighbours->fish->position;
    int64_t low = 0;
    int64_t high = 0;
    ticks_to_search(neighbours, geometry, block, shorter, &low, &high);
    size_t own = 0;
    const size_t stretches =
        find_stretches(scan, position[neighbours->grid->along], block, low, high, &own);

    const float reach = shorter ? *shorter : neighbours->reach;
    const BoxTest test = {.position = {position[X], position[Y], position[Z]},
                          .origin = {block->origin[X], block->origin[Y], block->origin[Z]},
                          .tick = {geometry->tick[X], geometry->tick[Y], geometry->tick[Z]},
                          .low = all_vectors(block->low),
                          .high = all_vectors(block->high),
                          .reach_squared = reach * reach};
    Candidates list = scan->list;
    TestedVector *tested = scan->tested.items;
    const Span *stretch = scan->stretches.items;
    size_t vectors = 0;
    size_t before_own = 0;
    for (size_t i = 0; i < stretches; i++) {
        before_own = i == own ? vectors : before_own;
        vectors = test_stretch(&test, &list, stretch[i], tested, vectors);
    }

    list.count = 0;
    keep_near(&list, tested, 0, before_own);
    scan->list.own = list.count;
    keep_near(&list, tested, before_own, vectors);
    scan->list.count = list.count;
    scan->list.own_count = scan->own_row == SIZE_MAX ? 0 : block->count;
}

INLINE void gather(Scan *scan, const Neighbours *neighbours, const Geometry *geometry,
                   const Block *block) {
    gather_within(scan, neighbours, geometry, block, NULL);
}

// Drops most of the candidates that no fish of the block has within its own radius. It is for a
// list whose own fish are not set apart, in an ocean that does not fold. A squared distance is
// taken as |c|^2 - 2 c.f + |f|^2, which is cheaper, with a margin for its rounding.
INLINE void drop_far_candidates(Candidates *candidates, const Block *block, Floats radius) {
    const float margin = 1e-5F;
    const Vectors slope = scaled(block->offset, all(-2));
    const Floats base =
        dot(block->offset, block->offset) * (1 - margin) - radius * radius * (1 + margin);
    Candidates list = *candidates;
    list.count = 0;
    for (size_t slot = 0, count = candidates->count; slot < count; slot += LANES) {
        const Vectors offset = {{load(list.offset[X] + slot), load(list.offset[Y] + slot),
                                 load(list.offset[Z] + slot)}};
        Floats least[2] = {all(INFINITY), all(INFINITY)};
#pragma GCC unroll 16
        for (int lane = 0; lane < LANES; lane++) {
            Floats sum = all(base[lane]);
            for (int axis = 0; axis < AXES; axis++) {
                sum = fused(offset.at[axis], all(slope.at[axis][lane]), sum);
            }
            least[lane % 2] = lane < 2 ? sum : lesser(least[lane % 2], sum);
        }
        const Mask near = below(lesser(least[0], least[1]), dot(offset, offset) * (margin - 1));
        keep_lanes(&list, slot, mask_bits(near) & first_bits(count - slot),
                   load_ticks(list.index + slot));
    }
    candidates->count = list.count;
}
