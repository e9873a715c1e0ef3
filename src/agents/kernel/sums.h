// The sums over neighbours, where most of a run's time goes.
#pragma once

#include "agents/kernel/block.h"

typedef struct {
    Vectors cohesion;   // of the offsets h
    Vectors alignment;  // of the velocities
    Vectors separation; // of -h / |h|^2; not finite if two fish share one point
    Vectors flight;     // of the velocities, times the amount by which each is more alarmed
    Ints neighbours;
    Floats alarm; // the highest
} Sums;

// What a pass over the candidates does. Each constant combination becomes a loop of its own, so
// that what is off costs nothing.
enum {
    SOCIAL = 1 << 0, // cohesion, alignment and the count
    SEPARATION = 1 << 1,
    ALARM = 1 << 2,
    RADII_DIFFER = 1 << 3, // cohesion or alignment does not span the whole reach
    FOLDS = 1 << 4,
};

typedef struct {
    const SteeringJob *job;
    const Block *block;
    const Candidates *list;
    Floats reach, cohesion, alignment, separation; // the radii, squared
} Summing;

// `others` leaves out the lane, if any, that is the candidate itself.
INLINE void add_candidate(Sums *sums, const Summing *summing, unsigned pass, size_t j,
                          Mask others) {
    const Candidates *list = summing->list;
    const FishArray *fish = summing->job->fish;
    const FishIndex index = list->index[j];
    Vectors offset;
    Vectors velocity;
    for (int axis = 0; axis < AXES; axis++) {
        offset.at[axis] = list->offset[axis][j] - summing->block->offset.at[axis];
        velocity.at[axis] = all(fish->velocity[axis][index]);
    }
    if (pass & FOLDS) {
        offset = nearest_image(offset, &summing->job->geometry);
    }
    const Floats squared = dot(offset, offset);
    const Mask near = both(others, below(squared, summing->reach));
    if (pass & SOCIAL) {
        const bool differ = pass & RADII_DIFFER;
        const Mask coheres = differ ? below(squared, summing->cohesion) : near;
        const Mask aligns = differ ? both(others, below(squared, summing->alignment)) : near;
        sums->neighbours = count_where(near, sums->neighbours);
        for (int axis = 0; axis < AXES; axis++) {
            sums->cohesion.at[axis] = add_where(coheres, sums->cohesion.at[axis], offset.at[axis]);
            sums->alignment.at[axis] =
                add_where(aligns, sums->alignment.at[axis], velocity.at[axis]);
        }
    }
    if (pass & SEPARATION) {
        const Mask separates = both(others, below(squared, summing->separation));
        sums->separation = plus_scaled(sums->separation, offset, only(separates, -1 / squared));
    }
    if (pass & ALARM) {
        const Floats alarm = only(near, all(fish->alarm[index]));
        const Floats excess = greater(alarm - summing->block->alarm, all(0));
        sums->alarm = greater(sums->alarm, alarm);
        sums->flight = plus_scaled(sums->flight, velocity, excess);
    }
}

INLINE void make_pass(Sums *sums, const Summing *summing, unsigned pass) {
    const Candidates *list = summing->list;
    for (size_t j = 0; j < list->own; j++) {
        add_candidate(sums, summing, pass, j, first_lanes(LANES));
    }
    for (size_t lane = 0; lane < summing->block->count; lane++) {
        add_candidate(sums, summing, pass, list->own + lane, mask_of_bits(~(1U << lane)));
    }
    for (size_t j = list->own + summing->block->count; j < list->count; j++) {
        add_candidate(sums, summing, pass, j, first_lanes(LANES));
    }
}

// Only AVX-512 has the registers to keep all the sums at once.
INLINE Sums sum_with(const Summing *summing, unsigned geometry) {
    const bool with_alarm = summing->job->surroundings != NULL;
    Sums sums = {0};
    if (LANES == 16 && with_alarm) {
        make_pass(&sums, summing, geometry | SOCIAL | SEPARATION | ALARM);
    } else if (LANES == 16) {
        make_pass(&sums, summing, geometry | SOCIAL | SEPARATION);
    } else {
        make_pass(&sums, summing, geometry | SOCIAL);
        make_pass(&sums, summing, geometry | SEPARATION);
        if (with_alarm) {
            make_pass(&sums, summing, geometry | ALARM);
        }
    }
    return sums;
}

INLINE Sums sum_neighbours(const SteeringJob *job, const Block *block, const Candidates *list) {
    const Rules *rules = &job->rules;

    const Summing summing = {job,
                             block,
                             list,
                             all(rules->reach * rules->reach),
                             all(rules->cohesion_radius * rules->cohesion_radius),
                             all(rules->alignment_radius * rules->alignment_radius),
                             all(rules->separation_radius * rules->separation_radius)};
    if (job->geometry.folds) {
        return sum_with(&summing, FOLDS | RADII_DIFFER);
    }
    if (rules->cohesion_radius < rules->reach || rules->alignment_radius < rules->reach) {
        return sum_with(&summing, RADII_DIFFER);
    }
    return sum_with(&summing, 0);
}
