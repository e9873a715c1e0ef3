// Vectors of LANES values. Arithmetic uses the compiler's operators; the rest comes from one small
// header per instruction set. Every operation rounds exactly as its scalar form does.
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/instruction_set.h"
#include "base/maths/vec3.h"

// For rules that most runs leave off, so that they take no room in the common path.
#define SELDOM static __attribute__((noinline, unused))

#if defined(KERNEL_AVX512)
#define LANES 16
#elif defined(KERNEL_AVX2)
#define LANES 8
#else
#define LANES 4
#endif

typedef float Floats __attribute__((vector_size(4 * LANES)));
typedef int32_t Ints __attribute__((vector_size(4 * LANES)));
typedef uint32_t Ticks __attribute__((vector_size(4 * LANES)));
typedef uint64_t Wides __attribute__((vector_size(4 * LANES))); // half as many

#if defined(KERNEL_AVX512)
#include "agents/lanes/lanes_avx512.h"
#elif defined(KERNEL_AVX2)
#include "agents/lanes/lanes_avx2.h"
#else
#include "agents/lanes/lanes_four.h"
#endif

INLINE Floats all(float value) {
    return value - (Floats){0};
}

INLINE Ticks all_ticks(uint32_t value) {
    return value - (Ticks){0};
}

INLINE Floats load(const float *from) {
    Floats values;
    memcpy(&values, from, sizeof values);
    return values;
}

INLINE Ticks load_ticks(const uint32_t *from) {
    Ticks values;
    memcpy(&values, from, sizeof values);
    return values;
}

INLINE Ticks lane_numbers(void) {
    return load_ticks((const uint32_t[]){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15});
}

INLINE Floats to_floats(Ints values) {
    return __builtin_convertvector(values, Floats);
}

// Four lanes are counted by a table of nibbles, since their processor may lack the instruction.
INLINE size_t count_bits(unsigned bits) {
    return LANES == 4 ? UINT64_C(0x4332322132212110) >> 4 * bits & 15
                      : (size_t)__builtin_popcount(bits);
}

// Runs a statement for each lane of a mask, or for each bit.
#define FOR_LANES(lane, mask) FOR_BITS(lane, mask_bits(mask))
#define FOR_BITS(lane, bits)                                                                       \
    for (unsigned left = (bits), lane; left && ((lane) = (unsigned)__builtin_ctz(left), 1);        \
         left &= left - 1)

INLINE unsigned first_bits(size_t count) {
    return (1U << (count < LANES ? count : LANES)) - 1;
}

INLINE Mask first_lanes(size_t count) {
    return mask_of_bits(first_bits(count));
}

// Not so if any is NaN, which must go on to fail the run.
INLINE bool are_all_zero(Floats values) {
    return mask_bits(ticks_at_most((Ticks)values, all_ticks(0))) == first_bits(LANES);
}

INLINE Floats within(Floats values, Floats low, Floats high) {
    return lesser(greater(values, low), high);
}

INLINE Floats within_unit(Floats values) {
    return within(values, all(0), all(1));
}

INLINE Floats magnitude(Floats values) {
    return greater(values, -values);
}

typedef struct {
    Floats at[AXES];
} Vectors;

// Records of four values, with a record in each lane.
typedef struct {
    Vectors first;
    Floats fourth;
} Quads;

// Loads a record for each lane.
INLINE Quads load_quads(const void *const records[LANES]) {
    const Floats rows[] = {every_fourth_quad(records), every_fourth_quad(records + 1),
                           every_fourth_quad(records + 2), every_fourth_quad(records + 3)};
    const Floats lows[] = {zip_low(rows[0], rows[2]), zip_low(rows[1], rows[3])};
    const Floats highs[] = {zip_high(rows[0], rows[2]), zip_high(rows[1], rows[3])};
    return (Quads){
        {{zip_low(lows[0], lows[1]), zip_high(lows[0], lows[1]), zip_low(highs[0], highs[1])}},
        zip_high(highs[0], highs[1])};
}

// Writes side by side the numbers, from `first` on, of the lanes that have a bit. It may spoil the
// rest of a whole vector's room.
INLINE void pack_numbers(uint32_t *to, unsigned bits, Ticks first) {
    const Ticks numbers = lanes_of_bits(bits) + first;
    memcpy(to, &numbers, sizeof numbers);
}

INLINE Floats dot(Vectors a, Vectors b) {
    return fused(a.at[Z], b.at[Z], fused(a.at[Y], b.at[Y], a.at[X] * b.at[X]));
}

INLINE Vectors minus(Vectors a, Vectors b) {
    return (Vectors){{a.at[X] - b.at[X], a.at[Y] - b.at[Y], a.at[Z] - b.at[Z]}};
}

INLINE Vectors scaled(Vectors a, Floats factor) {
    return (Vectors){{a.at[X] * factor, a.at[Y] * factor, a.at[Z] * factor}};
}

// sum + factor * a
INLINE Vectors plus_scaled(Vectors sum, Vectors a, Floats factor) {
    return (Vectors){{fused(a.at[X], factor, sum.at[X]), fused(a.at[Y], factor, sum.at[Y]),
                      fused(a.at[Z], factor, sum.at[Z])}};
}

// Shortened to `limit`, where longer.
INLINE Vectors clipped(Vectors a, Floats limit) {
    return scaled(a, limit / greater(root(dot(a, a)), limit));
}

// Zero stays zero.
INLINE Vectors unit(Vectors a) {
    const Floats squared = dot(a, a);
    return scaled(a, only(below(all(1e-36F), squared), 1 / root(squared)));
}

// The part of a vector that is at right angles to a unit heading.
INLINE Vectors across(Vectors vector, Vectors heading) {
    return plus_scaled(vector, heading, -dot(vector, heading));
}

INLINE Vectors choose_vectors(Mask mask, Vectors yes, Vectors no) {
    return (Vectors){{choose(mask, yes.at[X], no.at[X]), choose(mask, yes.at[Y], no.at[Y]),
                      choose(mask, yes.at[Z], no.at[Z])}};
}

INLINE Vectors all_vectors(const float vector[AXES]) {
    return (Vectors){{all(vector[X]), all(vector[Y]), all(vector[Z])}};
}

INLINE Vec3 lane_of(const Vectors *vectors, unsigned lane) {
    return vec3((double)vectors->at[X][lane], (double)vectors->at[Y][lane],
                (double)vectors->at[Z][lane]);
}

INLINE void set_lane(Vectors *vectors, unsigned lane, Vec3 vector) {
    for (int axis = 0; axis < AXES; axis++) {
        vectors->at[axis][lane] = (float)vector.at[axis];
    }
}
