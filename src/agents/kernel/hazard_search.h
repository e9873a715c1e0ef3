// Finds the whales and the columns of bubbles that are near a row, and how far along it each one
// matters. A block then need look only at those stretches.
#pragma once

#include "agents/kernel/block_step.h"

// Where some fish lie on one axis, with a margin for rounding.
typedef struct {
    uint32_t centre; // ticks
    float extent;    // m from the centre to an end
    float tick;
} FishSpread;

INLINE FishSpread spread_of(TickRange range, float tick) {
    const uint32_t half = (range.high - range.low) / 2;
    return (FishSpread){range.low + half, (1.001F * (float)(int32_t)half + 2) * tick, tick};
}

INLINE FishSpread spread_of_row(const SteeringJob *job, const Row *row, int axis) {
    return spread_of(range_of(job->fish->position[axis] + row->first, row->end - row->first),
                     job->tick[axis]);
}

// Between the fish and LANES of the hazards' boxes.
INLINE Floats gap_to(const HazardBoxes *boxes, size_t first, int axis, FishSpread fish) {
    const Floats centre =
        metres_from(load_ticks(boxes->centre[axis].items + first), fish.centre, fish.tick) +
        load(boxes->beyond[axis].items + first);
    return greater(magnitude(centre) - (load(boxes->extent[axis].items + first) + fish.extent),
                   all(0));
}

// Lists, in their order, the hazards that come within `range` of the fish, who are spread so across
// the row and upwards.
SELDOM void find_near_row(RowHazards *near, const HazardBoxes *shared, const SteeringJob *job,
                          const FishSpread row[2], float range) {
    const HazardBoxes boxes = *shared; // where no store can alias it
    const int along = job->grid->along;
    const int across = job->grid->across;
    uint32_t *numbers = LIST_RESERVE(near->numbers, boxes.count + LANES);
    uint32_t *centres = LIST_RESERVE(near->centres, boxes.count + LANES);
    float *halves = LIST_RESERVE(near->halves, boxes.count + LANES);
    size_t count = 0;
    for (size_t first = 0; first < boxes.count; first += LANES) {
        const Floats aside = gap_to(&boxes, first, across, row[0]);
        const Floats above = gap_to(&boxes, first, Z, row[1]);
        const Floats left = 1.002F * range * range - fused(aside, aside, above * above);
        const unsigned bits = mask_bits(below(all(0), left)) & first_bits(boxes.count - first);
        memcpy(halves + first, &left, sizeof left);
        pack_numbers(numbers + count, bits, all_ticks((uint32_t)first));
        count += count_bits(bits);
    }
    for (size_t i = 0; i < count; i++) {
        const size_t number = numbers[i];
        centres[i] = boxes.centre[along].items[number];
        halves[i] = sqrtf(halves[number]) + boxes.extent[along].items[number] +
                    fabsf(boxes.beyond[along].items[number]);
    }
    near->numbers.count = count;
}

INLINE void find_hazards_near_row(Workspace *workspace, const SteeringJob *job, const Row *row) {
    const FishSpread spreads[] = {spread_of_row(job, row, job->grid->across),
                                  spread_of_row(job, row, Z)};
    find_near_row(&workspace->whales, &job->surroundings->predators.boxes, job, spreads,
                  job->whale_range);
    find_near_row(&workspace->bubbles, &job->surroundings->bubbles.boxes, job, spreads,
                  job->bubble_range);
}

// The numbers, in their order, of the hazards that may matter to the block. They are kept in the
// workspace's scratch.
typedef struct {
    const uint32_t *numbers;
    size_t count;
} NearHazards;

INLINE NearHazards hazards_near(const RowHazards *near, BlockStep *step) {
    const size_t total = near->numbers.count;
    if (total == 0) {
        return (NearHazards){0};
    }
    uint32_t *numbers =
        (uint32_t *)LIST_RESERVE(step->workspace->scratch, (total + LANES) * sizeof *numbers);
    const int along = step->job->grid->along;
    const FishSpread fish = spread_of(range_of_block(&step->block, along), step->job->tick[along]);
    const uint32_t *centres = near->centres.items;
    const float *halves = near->halves.items;
    size_t count = 0;
    for (size_t first = 0; first < total; first += LANES) {
        const Floats distance =
            magnitude(metres_from(load_ticks(centres + first), fish.centre, fish.tick));
        const unsigned bits = mask_bits(below(distance, load(halves + first) + fish.extent)) &
                              first_bits(total - first);
        pack_numbers(numbers + count, bits, all_ticks((uint32_t)first));
        count += count_bits(bits);
    }
    for (size_t i = 0; i < count; i++) {
        numbers[i] = near->numbers.items[numbers[i]];
    }
    step->work += WORK_PER_HAZARD * count;
    return (NearHazards){numbers, count};
}
