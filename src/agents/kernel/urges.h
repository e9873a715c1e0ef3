// What a fish does of its own accord. docs/behaviours.md gives these rules as equations.
#pragma once

#include "agents/kernel/chance.h"
#include "agents/kernel/intent.h"

// The urge grows over the first metre outside its range of depths, and gives way to alarm.
INLINE void keep_depth(Intent *intent, const SteeringJob *job, const Block *block) {
    const Rules *rules = &job->rules;
    const Floats too_deep = depth_of(block, job) - rules->depth;
    const Floats urge = within_unit(magnitude(too_deep) - rules->depth_range) * (1 - intent->alarm);
    steer(intent, block, rules, (Vectors){.at[Z] = too_deep}, 0, urge * rules->depth_weight);
}

// `sign` is 1 to flee the place, and -1 to seek it.
SELDOM void heed_place(Intent *intent, const SteeringJob *job, const Block *block, const Aim *aim,
                       float sign) {
    Vectors way;
    for (int axis = 0; axis < AXES; axis++) {
        way.at[axis] =
            metres_from(block->ticks[axis], aim->ticks[axis], sign * job->geometry.tick[axis]);
    }
    const Mask near = below(dot(way, way), all(aim->radius * aim->radius));
    steer(intent, block, &job->rules, way, 0, only(near, weight_of(aim->share, block)));
}

// The point glides between random places on its circle, one for each wander_time, so a fish needs
// no memory of it. Each fish's clock is set apart by its id.
SELDOM void wander(Intent *intent, const SteeringJob *job, const Block *block) {
    const Species *species = job->species;
    const int dimensions = job->own.grid->ocean.dimensions;
    const double time =
        (double)job->key.step * fmin((double)job->rules.dt / species->wander_time, 1);
    Floats since = all((float)(time - floor(time)));
    FOR_LANES(lane, block->present) {
        since[lane] += (float)(job->own.fish->id[block->first + lane] & 63) / 64;
    }
    const Ints later = __builtin_convertvector(since, Ints);
    const Vectors last =
        direction_of(draw_chances(block, job, RANDOM_WANDER, (int64_t)time, later), dimensions);
    const Vectors next =
        direction_of(draw_chances(block, job, RANDOM_WANDER, (int64_t)time + 1, later), dimensions);
    const Vectors point = plus_scaled(last, minus(next, last), since - to_floats(later));
    const Vectors way =
        plus_scaled(scaled(unit(block->velocity), all((float)species->wander_distance)),
                    unit(point), all((float)species->wander_radius));
    steer(intent, block, &job->rules, way, 0, weight_of(job->rules.wander, block));
}

SELDOM void swim_upstream(Intent *intent, const SteeringJob *job, const Block *block) {
    steer(intent, block, &job->rules, scaled(drift_of(block, job), all(-1)),
          job->rules.alignment_noise, weight_of(job->rules.upstream, block));
}

// Blends all that an escapist would otherwise do with the urge to leave.
SELDOM void escape(Intent *intent, const SteeringJob *job, const Block *block) {
    const Species *species = job->species;
    unsigned escapists = 0;
    FOR_LANES(lane, block->present) {
        escapists |= (job->own.fish->id[block->first + lane] & FISH_ESCAPIST ? 1U : 0U) << lane;
    }
    Intent leaving = {.speed = intent->speed};
    steer(&leaving, block, &job->rules, all_vectors(job->rules.escape_direction), 0,
          all((float)(species->escapist_blend * species->escapist_weight)));
    const Floats rest = all((float)(1 - species->escapist_blend));
    Vectors blend = plus_scaled(leaving.acceleration, intent->acceleration, rest);
    if (species->escapist_slip) {
        blend.at[Y] = fused(blend.at[X], rest, leaving.acceleration.at[Y]);
    }
    intent->acceleration = choose_vectors(mask_of_bits(escapists), blend, intent->acceleration);
}
