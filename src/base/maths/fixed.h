// Sums in fixed point. Integer addition is associative, so a total does not depend on how ranks
// and threads share its terms. Terms lie within -1 to 1, which leaves room for 2^39 of them.
#pragma once

#include <stdint.h>

#include "base/maths/vec3.h"

#define FIXED_ONE 16777216.0

static inline double fixed_before_cut(double term) {
    return term * FIXED_ONE + copysign(0.5, term);
}

static inline int64_t to_fixed(double term) {
    return (int64_t)fixed_before_cut(term);
}

// Converts a term below 128 to fixed point in 32 bits, which every instruction set can vectorise.
static inline int32_t to_short_fixed(double term) {
    return (int32_t)fixed_before_cut(term);
}

static inline void fixed_add(int64_t sum[AXES], Vec3 term) {
    for (int axis = 0; axis < AXES; axis++) {
        sum[axis] += to_fixed(term.at[axis]);
    }
}

// The mean of no terms is zero.
static inline double fixed_mean(int64_t sum, int64_t count) {
    return count > 0 ? (double)sum / FIXED_ONE / (double)count : 0;
}

// The length of the mean of vectors, which rounding must not take past 1.
static inline double fixed_mean_length(const int64_t sum[AXES], int64_t count) {
    const Vec3 mean =
        vec3(fixed_mean(sum[X], count), fixed_mean(sum[Y], count), fixed_mean(sum[Z], count));
    return fmin(vec3_length(mean), 1);
}
