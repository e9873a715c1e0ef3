// How a rule goes through the neighbours of a block: in each round, one for each lane.
#pragma once

#include "agents/core/kernel/block_step.h"

struct NeighbourList {
    const uint32_t *entries;
    size_t rounds;
    const char *places, *motions;
    const LocalSpecies *seen;
};

// Among the animals that job_watch gave this number. It may hold some that are out of reach, but
// never the fish itself. It is good until the next call.
NeighbourList THIS_KERNEL(neighbours_of)(BlockStep *step, size_t watch);

INLINE NeighbourList neighbours_of(BlockStep *step, size_t watch) {
    return THIS_KERNEL(neighbours_of)(step, watch);
}

INLINE Quads load_round(const char *records, const NeighbourList *list, size_t round) {
    const uint32_t *entries = list->entries + round * LANES;
    const void *each[LANES];
#pragma GCC unroll 16
    for (int lane = 0; lane < LANES; lane++) {
        each[lane] = records + (size_t)entries[lane] * ENTRY_BYTES;
    }
    return load_quads(each);
}

typedef struct {
    Vectors offset; // m, to its nearest image
    Floats squared; // NaN in a lane whose list has ended, so that no comparison holds
    Floats trait;   // likewise
} NeighbourPlace;

INLINE NeighbourPlace place_of(const NeighbourList *list, size_t round, const BlockStep *step) {
    const Quads seen = load_round(list->places, list, round);
    NeighbourPlace place = {.squared = 0 * seen.fourth, .trait = seen.fourth};
    for (int axis = 0; axis < AXES; axis++) {
        const Ticks ticks = (Ticks)seen.first.at[axis] - step->block.ticks[axis];
        place.offset.at[axis] = to_floats((Ints)ticks) * step->job->tick[axis];
        place.squared = fused(place.offset.at[axis], place.offset.at[axis], place.squared);
    }
    return place;
}

// Both are zero in a lane whose list has ended.
typedef struct {
    Vectors velocity;
    Floats alarm;
} NeighbourMotion;

INLINE NeighbourMotion motion_of(const NeighbourList *list, size_t round) {
    const Quads seen = load_round(list->motions, list, round);
    return (NeighbourMotion){seen.first, seen.fourth};
}

// Where a lane's neighbour is in its species' `fish`.
INLINE size_t index_of(const NeighbourList *list, size_t round, unsigned lane) {
    return chart_index(&list->seen->chart,
                       list->entries[round * LANES + lane] / ENTRIES_PER_NUMBER);
}

// The fish that have their neighbour within a distance, and outside their blind zone.
INLINE Mask sees(const BlockStep *step, NeighbourPlace other, Floats limit_squared) {
    return both(below(other.squared, limit_squared),
                in_sight(other.offset, other.squared, step->block.velocity, step->job->blind_edge));
}
