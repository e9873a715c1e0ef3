// Fish that tire. A fish's reserve is the share of the way from its cruising speed to its top speed
// that is still open to it.
#pragma once

#include "agents/kernel/block.h"

// Returns the velocity that each fish can manage, and books the effort.
SELDOM Vectors tire(const SteeringJob *job, const Block *block, Vectors velocity) {
    const Rules *rules = &job->rules;
    const int64_t *ids = job->own.fish->id + block->first;
    Floats fatigue = all(0);
    FOR_LANES(lane, block->present) {
        fatigue[lane] = (float)fatigue_in(ids[lane]) / FULL_FATIGUE;
    }
    const Floats cruise = block->pace * rules->cruise_speed;
    const Floats margin = block->pace * (rules->max_speed - rules->cruise_speed);
    velocity = clipped(velocity, greater(fused(1 - fatigue, margin, cruise), all(1e-30F)));
    const Floats effort = within_unit((root(dot(velocity, velocity)) - cruise) / margin);
    fatigue = within_unit(fatigue + effort * rules->tiring - fatigue * rules->recovery);
    FOR_LANES(lane, block->present) {
        job->moved->id[block->first - job->first_owned + lane] =
            with_fatigue(ids[lane], (uint32_t)lrintf(fatigue[lane] * FULL_FATIGUE));
    }
    return velocity;
}
