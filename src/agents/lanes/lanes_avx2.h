// The operations of lanes.h on AVX2 with FMA. lanes_four.h and its includes say what they mean.
#pragma once

#include <immintrin.h>

#include "agents/lanes/lanes_masks.h"

INLINE unsigned mask_bits(Mask mask) {
    return (unsigned)_mm256_movemask_ps((__m256)mask);
}

INLINE Mask mask_of_bits(unsigned bits) {
    const Ticks lane_bits = {1, 2, 4, 8, 16, 32, 64, 128};
    return (lane_bits & bits) == lane_bits;
}

INLINE Floats choose(Mask mask, Floats yes, Floats no) {
    return _mm256_blendv_ps(no, yes, (__m256)mask);
}

INLINE Floats fused(Floats a, Floats b, Floats c) {
    return _mm256_fmadd_ps(a, b, c);
}

// Sums under one mask share its weight of 0 or 1, and then cost one instruction each.
INLINE Floats add_where(Mask mask, Floats sum, Floats term) {
    return fused(only(mask, _mm256_set1_ps(1)), term, sum);
}

INLINE Floats lesser(Floats a, Floats b) {
    return _mm256_min_ps(a, b);
}

INLINE Floats greater(Floats a, Floats b) {
    return _mm256_max_ps(a, b);
}

INLINE Floats root(Floats values) {
    return _mm256_sqrt_ps(values);
}

INLINE Floats rounded(Floats values) {
    return _mm256_round_ps(values, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}

INLINE Ticks to_ticks(Floats values) {
    return (Ticks)_mm256_cvtps_epi32(values);
}

INLINE Floats every_fourth_quad(const void *const *records) {
    return _mm256_loadu2_m128(records[4], records[0]);
}

INLINE Floats zip_low(Floats a, Floats b) {
    return _mm256_unpacklo_ps(a, b);
}

INLINE Floats zip_high(Floats a, Floats b) {
    return _mm256_unpackhi_ps(a, b);
}

INLINE Wides wide_product(Wides a, Wides b) {
    return (Wides)_mm256_mul_epu32((__m256i)a, (__m256i)b);
}

// A masked store is slow on AMD processors, and most blocks are full.
INLINE void store_where(void *to, Mask mask, Floats values) {
    if (mask_bits(mask) == 0xFF) {
        _mm256_storeu_ps(to, values);
    } else {
        _mm256_maskstore_ps(to, (__m256i)mask, values);
    }
}
