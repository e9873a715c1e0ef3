// What fish do about their neighbours, under either set of rules.
#pragma once

#include "agents/kernel/intent.h"
#include "agents/kernel/sums.h"

// Fish at one point push each other infinitely hard in no direction, so each picks one at random.
INLINE Vectors with_parting(Vectors separation, const SteeringJob *job, const Block *block) {
    const Mask finite = below(dot(separation, separation), all(INFINITY));
    separation = choose_vectors(finite, separation, (Vectors){0});
    FOR_LANES(lane, mask_of_bits(mask_bits(block->present) & ~mask_bits(finite))) {
        const Vec3 way = random_direction(key_of(block, job, lane, RANDOM_PARTING),
                                          job->own.grid->ocean.dimensions);
        for (int axis = 0; axis < AXES; axis++) {
            separation.at[axis][lane] = (float)way.at[axis] / job->rules.separation_radius;
        }
    }
    return separation;
}

INLINE void school(Intent *intent, const SteeringJob *job, const Block *block, const Sums *sums) {
    const Rules *rules = &job->rules;
    steer(intent, block, rules, sums->cohesion, rules->cohesion_noise,
          weight_of(rules->cohesion, block));
    steer(intent, block, rules, sums->alignment, rules->alignment_noise,
          weight_of(rules->alignment, block));
    steer(intent, block, rules, with_parting(sums->separation, job, block), rules->separation_noise,
          weight_of(rules->separation, block));
}

// A sum of unit vectors that is shorter than this has cancelled.
#define ZONE_NOISE 1e-5F

INLINE Mask is_definite(Vectors sum) {
    return below(all(ZONE_NOISE * ZONE_NOISE), dot(sum, sum));
}

// Repulsion outranks the other two zones. A fish counts its own heading in the zone of orientation.
SELDOM void keep_zones(Intent *intent, const SteeringJob *job, const Block *block,
                       const Sums *sums) {
    const Rules *rules = &job->rules;
    const Vectors away = with_parting(sums->separation, job, block);
    const Vectors along = plus_scaled(sums->alignment, unit(block->velocity),
                                      only(is_definite(sums->alignment), all(1)));
    const Vectors sociable = plus_scaled(scaled(along, all(rules->alignment.strength)),
                                         sums->cohesion, all(rules->cohesion.strength));
    const Vectors way = choose_vectors(is_definite(away), away, sociable);
    const Vectors change = minus(scaled(unit(way), intent->speed), block->velocity);
    intent->acceleration = plus_scaled(intent->acceleration, change,
                                       only(is_definite(way), all(rules->responsiveness)));
}

INLINE Vectors across(Vectors vector, Vectors heading) {
    return plus_scaled(vector, heading, -dot(vector, heading));
}

INLINE Vectors with_error(Vectors wanted, const SteeringJob *job, const Block *block) {
    Vectors error = {0};
    FOR_LANES(lane, job->species->heading_noise > 0 ? block->present : first_lanes(0)) {
        set_lane(&error, lane,
                 random_normal(key_of(block, job, lane, RANDOM_HEADING_NOISE),
                               job->own.grid->ocean.dimensions));
    }
    return unit(
        plus_scaled(wanted, across(error, wanted), all((float)job->species->heading_noise)));
}

// Under zonal rules a fish keeps its speed, and turns at a limited rate towards the velocity that
// its acceleration would reach in the response time. Returns the new velocity.
SELDOM Vectors turn_in_zones(const Intent *intent, const SteeringJob *job, const Block *block) {
    const Rules *rules = &job->rules;
    const Vectors heading = unit(block->velocity);
    const Vectors aim =
        unit(plus_scaled(block->velocity, intent->acceleration, all(1 / rules->responsiveness)));
    const Vectors wanted = with_error(choose_vectors(is_definite(aim), aim, heading), job, block);
    // A fish that wants to turn right round does so to its right, or towards +x if it is upright.
    const Vectors right = {{heading.at[Y], -heading.at[X]}};
    Vectors side = across(wanted, heading);
    side = choose_vectors(is_definite(side), side, right);
    side = choose_vectors(is_definite(side), side, (Vectors){.at[X] = all(1)});
    const Vectors furthest =
        plus_scaled(scaled(heading, all(rules->turn_cosine)), unit(side), all(rules->turn_sine));
    const Mask too_far =
        both(is_definite(heading), below(dot(heading, wanted), all(rules->turn_cosine)));
    return scaled(choose_vectors(too_far, furthest, wanted), intent->speed);
}
