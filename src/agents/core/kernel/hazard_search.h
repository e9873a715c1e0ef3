// Finds the whales and the columns of bubbles that are near a row, or near a block of it.
#pragma once

#include "agents/core/kernel/block_step.h"

// A box round some fish, with a margin for rounding.
typedef struct {
    uint32_t centre[AXES]; // ticks
    float extent[AXES];    // m from the centre to a face
} CentredBox;

INLINE CentredBox centred(const FishBox *box, const SteeringJob *job) {
    CentredBox result;
    for (int axis = 0; axis < AXES; axis++) {
        const uint32_t half = (box->high[axis] - box->low[axis]) / 2;
        result.centre[axis] = box->low[axis] + half;
        result.extent[axis] = (1.001F * (float)(int32_t)half + 2) * job->tick[axis];
    }
    return result;
}

INLINE FishBox box_of_row(const FishArray *fish, const Row *row) {
    FishBox box;
    for (int axis = 0; axis < AXES; axis++) {
        const uint32_t *ticks = fish->position[axis];
        uint32_t low = UINT32_MAX;
        uint32_t high = 0;
#pragma omp simd reduction(min : low) reduction(max : high)
        for (size_t i = row->first; i < row->end; i++) {
            low = ticks[i] < low ? ticks[i] : low;
            high = ticks[i] > high ? ticks[i] : high;
        }
        box.low[axis] = low;
        box.high[axis] = high;
    }
    return box;
}

// A bit for each of LANES boxes that comes within `range` of the box.
INLINE unsigned boxes_near(const HazardBoxes *boxes, size_t first, const SteeringJob *job,
                           const CentredBox *box, float range) {
    Vectors gap;
    for (int axis = 0; axis < AXES; axis++) {
        const Floats centre = metres_from(load_ticks(boxes->centre[axis].items + first),
                                          box->centre[axis], job->tick[axis]) +
                              load(boxes->beyond[axis].items + first);
        const Floats extent =
            fused(load(boxes->extent[axis].items + first), all(1.001F), all(box->extent[axis]));
        gap.at[axis] = greater(magnitude(centre) - extent, all(0));
    }
    return mask_bits(below(dot(gap, gap), all(1.002F * range * range))) &
           first_bits(boxes->count - first);
}

// Copies, in their order, the boxes of the bubbles that can matter to a row.
INLINE void find_bubbles_near_row(HazardBoxes *near, const SteeringJob *job, const Row *row) {
    const HazardBoxes *boxes = &job->surroundings->bubbles.boxes;
    near->count = 0;
    if (boxes->count == 0) {
        return;
    }
    const FishBox ticks = box_of_row(job->fish, row);
    const CentredBox box = centred(&ticks, job);
    for (size_t first = 0; first < boxes->count; first += LANES) {
        FOR_BITS(lane, boxes_near(boxes, first, job, &box, job->bubble_range)) {
            for (int axis = 0; axis < AXES; axis++) {
                near->centre[axis].items[near->count] = boxes->centre[axis].items[first + lane];
                near->beyond[axis].items[near->count] = boxes->beyond[axis].items[first + lane];
                near->extent[axis].items[near->count] = boxes->extent[axis].items[first + lane];
            }
            near->number.items[near->count++] = boxes->number.items[first + lane];
        }
    }
}

// The numbers, in their order, of the hazards whose boxes come within `range` of the block's. They
// are kept in the workspace's scratch.
typedef struct {
    const uint32_t *numbers;
    size_t count;
} NearHazards;

INLINE NearHazards hazards_near(const HazardBoxes *boxes, BlockStep *step, float range) {
    uint32_t *numbers = (uint32_t *)LIST_RESERVE(step->workspace->scratch,
                                                 (boxes->count + LANES) * sizeof *numbers);
    const CentredBox box = centred(&step->box, step->job);
    const HazardBoxes own = *boxes; // where no store can alias it
    size_t count = 0;
    for (size_t first = 0; first < own.count; first += LANES) {
        const unsigned bits = boxes_near(&own, first, step->job, &box, range);
        pack_numbers(numbers + count, bits, all_ticks((uint32_t)first));
        count += count_bits(bits);
    }
    for (size_t i = 0; i < count; i++) {
        numbers[i] = own.number.items[numbers[i]];
    }
    step->work += WORK_PER_HAZARD * count;
    return (NearHazards){numbers, count};
}
