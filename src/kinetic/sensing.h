// Builds the kernel's tables, in the problem's precision.
#pragma once

#include "kinetic/kernel/kernel.h"

// It senses the harmonics in `source`.
Sensing *sensing_new(const Space *space, const InteractionKeys *keys, const void *source);
void sensing_release(Sensing *sensing);

// As Pass.rotations. The caller frees it.
void *rotations_new(const Space *space);

// Of one complex value.
static inline size_t value_size(const Space *space) {
    return space->problem->keys->precision == PRECISION_SINGLE ? sizeof(float complex)
                                                               : sizeof(Complex);
}

static inline void put_value(void *array, size_t index, Complex value, size_t size) {
    if (size == sizeof(Complex)) {
        ((Complex *)array)[index] = value;
    } else {
        ((float complex *)array)[index] = (float complex)value;
    }
}

static inline Complex get_value(const void *array, size_t index, size_t size) {
    return size == sizeof(Complex) ? ((const Complex *)array)[index]
                                   : (Complex)((const float complex *)array)[index];
}
