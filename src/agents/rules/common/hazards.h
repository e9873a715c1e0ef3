// How a block of fish perceives whales, their calls and their bubbles.
#pragma once

#include "agents/kernel/block_step.h"
#include "agents/kernel/hazard_search.h"

typedef struct {
    bool any;
    Vectors away;     // from each hazard in range, weighted by its closeness
    Floats closeness; // of the nearest: 0 out of range, 1 at its surface or inside it
} Sensed;

// To each fish, from the nearest point of a capsule's axis.
INLINE Vectors from_axis_of(const HazardShape *shape, const BlockStep *step) {
    Vectors from_centre;
    for (int axis = 0; axis < AXES; axis++) {
        from_centre.at[axis] =
            metres_from(step->block.ticks[axis], shape->centre[axis], step->job->tick[axis]) -
            shape->beyond[axis];
    }
    const Vectors direction = all_vectors(shape->axis);
    const Floats half_length = all(shape->half_length);
    const Floats along = within(dot(from_centre, direction), -half_length, half_length);
    return plus_scaled(from_centre, direction, -along);
}

INLINE Sensed sense_hazards(const Hazards *hazards, NearHazards near, const BlockStep *step,
                            float range) {
    Sensed sensed = {.any = near.count > 0};
    for (size_t i = 0; i < near.count; i++) {
        const HazardShape *shape = &hazards->shapes.items[near.numbers[i]];
        const Vectors from_axis = from_axis_of(shape, step);
        const Floats distance = greater(root(dot(from_axis, from_axis)), all(1e-6F));
        const Floats closeness = within_unit((shape->radius + range - distance) * (1 / range));
        sensed.away = plus_scaled(sensed.away, from_axis, closeness / distance);
        sensed.closeness = greater(sensed.closeness, closeness);
    }
    return sensed;
}

INLINE Sensed sense_whales(BlockStep *step, float range) {
    return sense_hazards(&step->job->surroundings->predators,
                         hazards_near(&step->workspace->whales, step), step, range);
}

INLINE Sensed sense_bubbles(BlockStep *step, float range) {
    return sense_hazards(&step->job->surroundings->bubbles,
                         hazards_near(&step->workspace->bubbles, step), step, range);
}

// `away` is from the caller, and `closeness` the call's level.
SELDOM Sensed listen_for(const Call *call, const SteeringJob *job, const Block *block) {
    Sensed heard = {.any = true};
    FOR_LANES(lane, block->present) {
        const Vec3 offset =
            ocean_offset(&job->grid->ocean, call->place, place_in(block, job->grid, lane));
        set_lane(&heard.away, lane, offset);
        heard.closeness[lane] = (float)call_level(call, offset);
    }
    return heard;
}
