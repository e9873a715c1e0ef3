// How a rule goes through the neighbours of a block: in each round, one for each lane.
#pragma once

#include "agents/kernel/block_step.h"

struct NeighbourList {
    const uint32_t *entries;
    size_t rounds;
    const char *places, *motions;
    const LocalSpecies *seen;
    // In a shared list all lanes have the same entries, so each must pass over its own.
    bool is_shared;
    Ticks itself;
};

// Among the animals that job_watch gave this number. It may hold some that are out of reach, but
// never gives a fish itself. It is good until the next call.
NeighbourList THIS_KERNEL(neighbours_of)(BlockStep *step, size_t watch);

INLINE NeighbourList neighbours_of(BlockStep *step, size_t watch) {
    return THIS_KERNEL(neighbours_of)(step, watch);
}

INLINE Quads load_round(const char *records, const NeighbourList *list, size_t round) {
    if (list->is_shared) {
        Ticks values[4];
        for (size_t k = 0; k < 4; k++) {
            uint32_t value = 0;
            memcpy(&value, records + (size_t)list->entries[round] * ENTRY_BYTES + k * sizeof value,
                   sizeof value);
            values[k] = all_ticks(value);
        }
        return (Quads){{{(Floats)values[X], (Floats)values[Y], (Floats)values[Z]}},
                       (Floats)values[AXES]};
    }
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
    Quads seen = load_round(list->places, list, round);
    if (list->is_shared) { // all bits set are a NaN
        seen.fourth = (Floats)((Ints)seen.fourth | (list->itself == list->entries[round]));
    }
    NeighbourPlace place = {.squared = 0 * seen.fourth, .trait = seen.fourth};
    for (int axis = 0; axis < AXES; axis++) {
        const Ticks ticks = (Ticks)seen.first.at[axis] - step->block.ticks[axis];
        place.offset.at[axis] = to_floats((Ints)ticks) * step->job->tick[axis];
        place.squared = fused(place.offset.at[axis], place.offset.at[axis], place.squared);
    }
    return place;
}

// Both are finite, even where its place is NaN.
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
                       list->entries[list->is_shared ? round : round * LANES + lane] /
                           ENTRIES_PER_NUMBER);
}

// The fish that have their neighbour within a distance, and outside their blind zone.
INLINE Mask sees(const BlockStep *step, NeighbourPlace other, Floats limit_squared) {
    return both(below(other.squared, limit_squared),
                in_sight(other.offset, other.squared, step->block.velocity, step->job->blind_edge));
}
