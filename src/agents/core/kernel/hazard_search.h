// Finds the whales and the columns of bubbles that are near a row, or near a block of it.
#pragma once

#include "agents/core/kernel/block.h"

// A box round some fish, with a margin for rounding.
typedef struct {
    uint32_t centre[AXES]; // ticks
    float extent[AXES];    // m from the centre to a face
} FishBox;

INLINE FishBox box_of_row(const SteeringJob *job, const Row *row) {
    const Grid *grid = job->own.grid;
    const uint32_t *along = job->own.fish->position[grid->along];
    FishBox box;
    for (int axis = 0; axis < AXES; axis++) {
        const double cell = 0x1p32 / (double)grid->cell_scale[axis];
        const bool is_along = axis == grid->along;
        const double low =
            is_along ? along[row->first] : cell * (axis == Z ? row->layer : row->plane);
        const double span = is_along ? along[row->end - 1] - low : cell;
        box.centre[axis] = (uint32_t)(low + span / 2);
        box.extent[axis] = (float)(0.501 * span + 2) * job->geometry.tick[axis];
    }
    return box;
}

INLINE FishBox box_of_block(const Geometry *geometry, const Block *block) {
    FishBox box;
    for (int axis = 0; axis < AXES; axis++) {
        const float middle =
            geometry->fold[axis] > 0 ? 0 : (block->low[axis] + block->high[axis]) / 2;
        box.centre[axis] =
            block->origin[axis] + (uint32_t)(int64_t)(middle * geometry->turns_per[axis] * 0x1p32F);
        box.extent[axis] = 1.001F * (block->high[axis] - middle) + 1e-5F * fabsf(middle) +
                           2 * geometry->tick[axis];
    }
    return box;
}

// A bit for each of LANES boxes that comes within `range` of the box.
INLINE unsigned boxes_near(const HazardBoxes *boxes, size_t first, const Geometry *geometry,
                           const FishBox *box, float range) {
    Vectors gap;
    for (int axis = 0; axis < AXES; axis++) {
        const Floats centre = metres_from(load_ticks(boxes->centre[axis].items + first),
                                          box->centre[axis], geometry->tick[axis]) +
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
    const FishBox box = box_of_row(job, row);
    near->count = 0;
    for (size_t first = 0; first < boxes->count; first += LANES) {
        const unsigned bits = boxes_near(boxes, first, &job->geometry, &box, job->bubble_range);
        if (!bits) {
            continue;
        }
        const size_t to = near->count;
        for (int axis = 0; axis < AXES; axis++) {
            pack(near->centre[axis].items + to, bits,
                 (Floats)load_ticks(boxes->centre[axis].items + first));
            pack(near->beyond[axis].items + to, bits, load(boxes->beyond[axis].items + first));
            pack(near->extent[axis].items + to, bits, load(boxes->extent[axis].items + first));
        }
        pack(near->number.items + to, bits, (Floats)load_ticks(boxes->number.items + first));
        near->count += count_bits(bits);
    }
}

// The numbers, in their order, of the hazards whose boxes come within `range` of the block's. They
// are kept in the workspace's scratch.
typedef struct {
    const uint32_t *numbers;
    size_t count;
} NearHazards;

INLINE NearHazards hazards_near(const HazardBoxes *boxes, const SteeringJob *job,
                                const Block *block, float range, Workspace *workspace) {
    uint32_t *numbers =
        (uint32_t *)LIST_RESERVE(workspace->scratch, (boxes->count + LANES) * sizeof *numbers);
    const FishBox box = box_of_block(&job->geometry, block);
    const HazardBoxes own = *boxes; // where no store can alias it
    size_t count = 0;
    for (size_t first = 0; first < own.count; first += LANES) {
        const unsigned bits = boxes_near(&own, first, &job->geometry, &box, range);
        pack(numbers + count, bits, (Floats)load_ticks(own.number.items + first));
        count += count_bits(bits);
    }
    return (NearHazards){numbers, count};
}
