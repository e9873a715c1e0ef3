// How fish react to whales and bubbles. docs/fish.md gives these rules as equations.
#pragma once

#include "agents/kernel/intent.h"
#include "agents/kernel/senses.h"
#include "agents/kernel/sums.h"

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
    const Call *call = job->surroundings->call;
    const Sensed heard = call ? listen_for(call, job, block) : (Sensed){0};
    take_fright(intent, rules,
                greater(greater(startle, heard.closeness), urgency(bubbles.closeness)),
                sums->alarm);
    intent->speed *= block->pace;
    if (call) {
        steer(intent, block, rules, heard.away, 1e-6F, heard.closeness * rules->flee_weight);
    }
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
