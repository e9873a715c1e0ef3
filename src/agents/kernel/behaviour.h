// What a fish does with what it senses. docs/fish.md gives these rules as equations.
#pragma once

#include "agents/kernel/senses.h"
#include "agents/kernel/sums.h"

// A decision in the making.
typedef struct {
    Vectors acceleration;
    Floats speed; // the one that it steers towards
    Floats alarm;
} Intent;

// Adds weight * S(direction), where the direction is longer than `noise`.
INLINE void steer(Intent *intent, const Block *block, const Rules *rules, Vectors direction,
                  float noise, Floats weight) {
    const Floats length = root(dot(direction, direction));
    const Mask definite = below(all(noise), length);
    const Vectors wanted = scaled(direction, only(definite, intent->speed / length));
    const Vectors change = scaled(minus(wanted, block->velocity), all(rules->responsiveness));
    intent->acceleration = plus_scaled(
        intent->acceleration, clipped(change, rules->max_acceleration), only(definite, weight));
}

// Fish at one point push each other infinitely hard in no direction, so each picks one at random.
INLINE Vectors with_parting(Vectors separation, const SteeringJob *job, const Block *block) {
    const unsigned finite = mask_bits(below(dot(separation, separation), all(INFINITY)));
    for (unsigned stuck = ~finite & ((1U << LANES) - 1); stuck; stuck &= stuck - 1) {
        const size_t lane = (size_t)__builtin_ctz(stuck);
        RandomKey key = job->key;
        key.id = lane < block->count ? job->fish->id[block->first + lane] : 0;
        const Vec3 way = random_direction(key, job->grid->ocean.dimensions);
        for (int axis = 0; axis < AXES; axis++) {
            separation.at[axis][lane] = (float)way.at[axis] / job->rules.separation_radius;
        }
    }
    return separation;
}

INLINE void school(Intent *intent, const SteeringJob *job, const Block *block, const Sums *sums) {
    const Rules *rules = &job->rules;
    steer(intent, block, rules, sums->cohesion, rules->cohesion_noise, all(rules->cohesion_weight));
    steer(intent, block, rules, sums->alignment, rules->alignment_noise,
          all(rules->alignment_weight));
    steer(intent, block, rules, with_parting(sums->separation, job, block), rules->separation_noise,
          all(rules->separation_weight));
}

INLINE Floats depth_of(const Block *block, const SteeringJob *job) {
    const uint32_t top = job->grid->ocean.periodic[Z] ? UINT32_MAX : INT32_MAX;
    return __builtin_convertvector(top - block->ticks[Z], Floats) * job->geometry.tick[Z];
}

// The urge grows over the first metre outside its range of depths, and gives way to alarm.
INLINE void keep_depth(Intent *intent, const SteeringJob *job, const Block *block) {
    const Rules *rules = &job->rules;
    const Floats too_deep = depth_of(block, job) - rules->depth;
    const Floats urge = within_unit(magnitude(too_deep) - rules->depth_range) * (1 - intent->alarm);
    steer(intent, block, rules, (Vectors){.at[Z] = too_deep}, 0, urge * rules->depth_weight);
}

// A reaction is at full strength a quarter of the way into its range.
INLINE Floats urgency(Floats closeness) {
    return lesser(4 * closeness, all(1));
}

// Alarm rises as fast as a fish responds, fades slowly, and sets the speed of its burst.
INLINE void take_fright(Intent *intent, const Rules *rules, Floats startle,
                        Floats neighbours_alarm) {
    const Floats stimulus = greater(startle, neighbours_alarm * rules->alarm_transfer);
    const Floats risen = fused(stimulus - intent->alarm, all(rules->alarm_rise), intent->alarm);
    const Floats alarm = within(risen, intent->alarm * rules->alarm_decay, all(1));
    intent->alarm = only(below(all(1e-4F), alarm), alarm);
    intent->speed =
        fused(intent->alarm, all(rules->max_speed - rules->cruise_speed), all(rules->cruise_speed));
}

// The last fifth of the way to either limit wears a fish's respect for bubbles down to nothing.
INLINE Floats respect_for_bubbles(const Rules *rules, Floats fright, Floats neighbours) {
    const Floats pressure =
        greater(fright / rules->crossing_fright, neighbours / rules->crossing_neighbours);
    return within_unit(5 * (1 - pressure));
}

INLINE void react(Intent *intent, const SteeringJob *job, const Block *block, const Sums *sums) {
    const Rules *rules = &job->rules;
    const Sensed whales =
        sense(&job->surroundings->predators, job, block, rules->reaction_distance);
    const Sensed bubbles = sense(&job->surroundings->bubbles, job, block, rules->bubble_distance);
    const Floats neighbours = to_floats(sums->neighbours);
    const Floats startle = urgency(whales.closeness);
    take_fright(intent, rules, greater(startle, urgency(bubbles.closeness)), sums->alarm);
    if (whales.any) {
        steer(intent, block, rules, whales.away, 1e-6F, startle * rules->flee_weight);
    }
    steer(intent, block, rules, sums->flight, rules->alignment_noise,
          urgency(intent->alarm) * rules->alarm_weight);
    const Floats exposure = within_unit(1 - depth_of(block, job) / rules->surface_distance);
    steer(intent, block, rules, (Vectors){.at[Z] = all(-1)}, 0,
          exposure * urgency(intent->alarm) * rules->flee_weight);
    // A fish with no neighbours has no other rule to set its speed after a fright.
    const Mask alone = below(neighbours, all(1));
    const Mask alarmed = both(alone, below(all(0), intent->alarm));
    if (mask_bits(alarmed)) {
        steer(intent, block, rules, block->velocity, 0, only(alarmed, 1 - startle));
    }
    if (bubbles.any) {
        const Floats respect = respect_for_bubbles(rules, whales.closeness, neighbours);
        // Bubbles rise, so the way out of them is sideways.
        steer(intent, block, rules, (Vectors){{bubbles.away.at[X], bubbles.away.at[Y]}}, 1e-6F,
              bubbles.closeness * respect * rules->bubble_weight);
    }
}

// Decides from the old state alone.
INLINE Intent decide(const SteeringJob *job, const Block *block, const Sums *sums) {
    Intent intent = {.speed = all(job->rules.cruise_speed), .alarm = block->alarm};
    if (job->surroundings) {
        react(&intent, job, block, sums);
    }
    school(&intent, job, block, sums);
    if (job->rules.depth_weight > 0) {
        keep_depth(&intent, job, block);
    }
    return intent;
}
