// What the rules that make a school have in common: three radii, three weights, and their sums.
#pragma once

#include "agents/kernel/neighbour_list.h"
#include "agents/species/weights.h"

// steering.c declares these keys.
typedef struct {
    double cohesion_radius, cohesion_weight;
    double alignment_radius, alignment_weight;
    double separation_radius, separation_weight;
} SchoolingKeys;

static inline const SchoolingKeys *schooling_keys(const Section *species) {
    return section_value(species, "cohesion_radius");
}

// The largest radius among those that have weight, for the largest animal.
static inline double schooling_radius(const SchoolingKeys *keys, const Species *species) {
    return (1 + species->size_variation) *
           fmax(keys->cohesion_weight > 0 ? keys->cohesion_radius : 0,
                fmax(keys->alignment_weight > 0 ? keys->alignment_radius : 0,
                     keys->separation_weight > 0 ? keys->separation_radius : 0));
}

typedef struct {
    // For a fish of the mean size; 0 for a rule that is off:
    float reach, cohesion_radius, alignment_radius, separation_radius;
    float cohesion_noise, separation_noise; // a shorter sum counts as zero
    RuleWeight cohesion, alignment, separation;
    size_t watch;
} Schooling;

static inline void schooling_prepare(Schooling *schooling, const SchoolingKeys *keys,
                                     const RuleContext *context, SteeringJob *job,
                                     JoinSchool *join) {
    const double reach = schooling_radius(keys, context->species);
    // Offsets are known to a tick, or to single precision. A sum that cancels to
    // within that must not be mistaken for a direction.
    const double blur = vec3_length(context->agents->grid.tick) + 2e-7 * reach;
    *schooling = (Schooling){
        .reach = (float)(reach / (1 + context->species->size_variation)),
        .cohesion_radius = keys->cohesion_weight > 0 ? (float)keys->cohesion_radius : 0,
        .alignment_radius = keys->alignment_weight > 0 ? (float)keys->alignment_radius : 0,
        .separation_radius = keys->separation_weight > 0 ? (float)keys->separation_radius : 0,
        .cohesion_noise = (float)(2 * blur),
        .separation_noise = (float)(8 * blur / square(fmax(keys->separation_radius, blur))),
    };
    job_weigh(job, DRAW_ALIGNMENT, keys->alignment_weight, &schooling->alignment);
    job_weigh(job, DRAW_COHESION, keys->cohesion_weight, &schooling->cohesion);
    job_weigh(job, DRAW_SEPARATION, keys->separation_weight, &schooling->separation);
    schooling->watch = reach > 0 ? job_watch(job, (Watch){context->local, reach}) : 0;
    job->schooling = (JobSchooling){reach, join, context};
}

INLINE void add_schoolmates(NeighbourSums *sums, const NeighbourSums *mates, float weight) {
    sums->cohesion = plus_scaled(sums->cohesion, mates->cohesion, all(weight));
    sums->alignment = plus_scaled(sums->alignment, mates->alignment, all(weight));
    sums->separation = plus_scaled(sums->separation, mates->separation, all(weight));
    sums->flight = plus_scaled(sums->flight, mates->flight, all(weight));
    sums->weight += mates->weight * weight;
    sums->neighbours += mates->neighbours;
    sums->alarm = greater(sums->alarm, mates->alarm);
}

// Fish at one point push each other infinitely hard in no direction, so each picks one at random.
INLINE Vectors separation_of(const BlockStep *step, const Schooling *schooling) {
    const Block *block = &step->block;
    const Mask finite = below(dot(step->sums.separation, step->sums.separation), all(INFINITY));
    Vectors separation = choose_vectors(finite, step->sums.separation, (Vectors){0});
    FOR_BITS(lane, mask_bits(block->present) & ~mask_bits(finite)) {
        const Vec3 way = random_direction(key_of(block, step->job, lane, RANDOM_PARTING),
                                          step->job->grid->ocean.dimensions);
        for (int axis = 0; axis < AXES; axis++) {
            separation.at[axis][lane] = (float)way.at[axis] / schooling->separation_radius;
        }
    }
    return separation;
}
