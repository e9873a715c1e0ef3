// The sums over neighbours, where most of a run's time goes.
#pragma once

#include "agents/kernel/block.h"

typedef struct {
    Vectors cohesion;   // of the offsets h
    Vectors alignment;  // of the velocities
    Vectors separation; // of -h / |h|^2; not finite if two fish share one point
    Vectors flight;     // of the velocities, times the amount by which each is more alarmed
    Floats neighbours;
    Floats alarm; // the highest
} Sums;

// Each use with constants becomes a loop of its own, so that what is off costs nothing.
typedef struct {
    bool folds, radii_differ, with_alarm;
} Variant;

INLINE Vectors offset_to(const Candidates *list, size_t j, const Block *block,
                         const Geometry *geometry, bool folds) {
    const Vectors there = {
        {all(list->offset[X][j]), all(list->offset[Y][j]), all(list->offset[Z][j])}};
    const Vectors offset = minus(there, block->offset);
    return folds ? nearest_image(offset, geometry) : offset;
}

// Keeps each of the block's own fish from being its own neighbour.
INLINE Mask except_itself(Mask mask, const Candidates *list, size_t j, bool among_own) {
    return among_own ? both(mask, mask_of_bits(~(1U << (j - list->own)))) : mask;
}

INLINE Mask inside(Floats distance_squared, float radius) {
    return below(distance_squared, all(radius * radius));
}

INLINE void add_social(Sums *sums, const SteeringJob *job, const Block *block,
                       const Candidates *list, size_t first, size_t end, bool among_own,
                       Variant variant) {
    const Rules *rules = &job->rules;
    for (size_t j = first; j < end; j++) {
        const Vectors offset = offset_to(list, j, block, &job->geometry, variant.folds);
        const Floats squared = dot(offset, offset);
        const Mask near = except_itself(inside(squared, rules->reach), list, j, among_own);
        Mask coheres = near;
        Mask aligns = near;
        if (variant.radii_differ) {
            coheres = inside(squared, rules->cohesion_radius);
            aligns = except_itself(inside(squared, rules->alignment_radius), list, j, among_own);
        }
        for (int axis = 0; axis < AXES; axis++) {
            sums->cohesion.at[axis] = add_where(coheres, sums->cohesion.at[axis], offset.at[axis]);
            sums->alignment.at[axis] =
                add_where(aligns, sums->alignment.at[axis], all(list->velocity[axis][j]));
        }
        sums->neighbours += only(near, all(1));
        if (variant.with_alarm) {
            const Floats alarm = all(list->alarm[j]);
            sums->alarm = greater(sums->alarm, only(near, alarm));
            const Vectors velocity = {
                {all(list->velocity[X][j]), all(list->velocity[Y][j]), all(list->velocity[Z][j])}};
            sums->flight = plus_scaled(sums->flight, velocity,
                                       only(near, greater(alarm - block->alarm, all(0))));
        }
    }
}

INLINE Sums sum_social_as(Variant variant, const SteeringJob *job, const Block *block,
                          const Candidates *list) {
    const size_t own_end = list->own + block->count;
    Sums sums = {0};
    add_social(&sums, job, block, list, 0, list->own, false, variant);
    add_social(&sums, job, block, list, list->own, own_end, true, variant);
    add_social(&sums, job, block, list, own_end, list->count, false, variant);
    return sums;
}

// Every sum but the separation.
INLINE Sums sum_social(const SteeringJob *job, const Block *block, const Candidates *list) {
    const Rules *rules = &job->rules;
    const bool alarm = job->surroundings != NULL;
    if (job->geometry.folds) {
        return sum_social_as((Variant){true, true, alarm}, job, block, list);
    }
    if (rules->cohesion_radius < rules->reach || rules->alignment_radius < rules->reach) {
        return alarm ? sum_social_as((Variant){false, true, true}, job, block, list)
                     : sum_social_as((Variant){false, true, false}, job, block, list);
    }
    return alarm ? sum_social_as((Variant){false, false, true}, job, block, list)
                 : sum_social_as((Variant){false, false, false}, job, block, list);
}

INLINE Vectors add_separation(Vectors sum, const SteeringJob *job, const Block *block,
                              const Candidates *list, size_t first, size_t end, bool among_own,
                              Floats radius, bool folds) {
    for (size_t j = first; j < end; j++) {
        const Vectors offset = offset_to(list, j, block, &job->geometry, folds);
        const Floats squared = dot(offset, offset);
        const Mask close = except_itself(below(squared, radius * radius), list, j, among_own);
        sum = plus_scaled(sum, offset, only(close, -1 / squared));
    }
    return sum;
}

INLINE Vectors sum_separation_as(bool folds, const SteeringJob *job, const Block *block,
                                 const Candidates *list, Floats radius) {
    const size_t own_end = list->own + block->count;
    Vectors sum = {0};
    sum = add_separation(sum, job, block, list, 0, list->own, false, radius, folds);
    sum = add_separation(sum, job, block, list, list->own, own_end, true, radius, folds);
    return add_separation(sum, job, block, list, own_end, list->count, false, radius, folds);
}

INLINE Vectors sum_separation(const SteeringJob *job, const Block *block, const Candidates *list,
                              Floats radius) {
    return job->geometry.folds ? sum_separation_as(true, job, block, list, radius)
                               : sum_separation_as(false, job, block, list, radius);
}
