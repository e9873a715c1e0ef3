// Builds the tables of each interaction for the turning kernel, in the problem's precision.
#pragma once

#include "kinetic/kernel/kernel.h"
#include "kinetic/problem/space.h"

_Static_assert(MAX_HEADINGS / 2 <= MAX_TOP, "the kernel has no room for so many headings");

// Collective. `source` holds the harmonics of the density that is sensed, and must outlive the
// tables.
Sensing *sensing_new(const Space *space, const InteractionKeys *keys, const void *source);
void sensing_release(Sensing *sensing);

// As TurningTask.rotations. The caller frees it.
void *rotations_new(const Space *space);

// The bytes of one complex value in the kernel's precision.
static inline size_t value_size(const Space *space) {
    return space->problem->keys->precision == PRECISION_SINGLE ? sizeof(float complex)
                                                               : sizeof(Complex);
}
