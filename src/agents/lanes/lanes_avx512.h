// The operations of lanes.h on AVX-512. lanes_four.h and its includes say what they mean.
#pragma once

#ifdef EMULATED_AVX512
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

// SIMDe 0.7 lacks these two.
static inline __m512i emulated_cvtps_epi32(Floats values) {
    Ints whole;
    for (int lane = 0; lane < LANES; lane++) {
        whole[lane] = _mm_cvtss_si32(_mm_set_ss(values[lane]));
    }
    return (__m512i)whole;
}

static inline void emulated_mask_storeu_ps(void *to, unsigned mask, Floats values) {
    for (size_t lane = 0; lane < LANES; lane++) {
        if (mask >> lane & 1) {
            memcpy((float *)to + lane, (const float *)&values + lane, sizeof(float));
        }
    }
}
#define AVX512(name) emulated_##name
#else
#define AVX512(name) _mm512_##name
#include <immintrin.h>
#endif

typedef __mmask16 Mask;

INLINE unsigned mask_bits(Mask mask) {
    return mask;
}

INLINE Mask mask_of_bits(unsigned bits) {
    return (Mask)bits;
}

INLINE Mask both(Mask a, Mask b) {
    return a & b;
}

INLINE Mask below(Floats a, Floats b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

INLINE Mask ticks_at_most(Ticks a, Ticks b) {
    return _mm512_cmple_epu32_mask((__m512i)a, (__m512i)b);
}

INLINE Floats choose(Mask mask, Floats yes, Floats no) {
    return _mm512_mask_blend_ps(mask, no, yes);
}

INLINE Floats only(Mask mask, Floats values) {
    return _mm512_maskz_mov_ps(mask, values);
}

INLINE Floats add_where(Mask mask, Floats sum, Floats term) {
    return _mm512_mask_add_ps(sum, mask, sum, term);
}

INLINE Floats fused(Floats a, Floats b, Floats c) {
    return _mm512_fmadd_ps(a, b, c);
}

INLINE Ints count_where(Mask mask, Ints counts) {
    return (Ints)_mm512_mask_sub_epi32((__m512i)counts, mask, (__m512i)counts,
                                       _mm512_set1_epi32(-1));
}

INLINE Floats lesser(Floats a, Floats b) {
    return _mm512_min_ps(a, b);
}

INLINE Floats greater(Floats a, Floats b) {
    return _mm512_max_ps(a, b);
}

INLINE Floats root(Floats values) {
    return _mm512_sqrt_ps(values);
}

INLINE Floats rounded(Floats values) {
    return _mm512_roundscale_ps(values, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}

INLINE Ticks to_ticks(Floats values) {
    return (Ticks)AVX512(cvtps_epi32)(values);
}

INLINE Ticks lanes_of_bits(unsigned bits) {
    const Ticks lanes = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return (Ticks)_mm512_maskz_compress_epi32((Mask)bits, (__m512i)lanes);
}

INLINE Floats every_fourth_quad(const void *const *records) {
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_loadu2_m128(records[4], records[0])),
                              _mm256_loadu2_m128(records[12], records[8]), 1);
}

INLINE Floats zip_low(Floats a, Floats b) {
    return _mm512_unpacklo_ps(a, b);
}

INLINE Floats zip_high(Floats a, Floats b) {
    return _mm512_unpackhi_ps(a, b);
}

INLINE Wides wide_product(Wides a, Wides b) {
    return (Wides)_mm512_mul_epu32((__m512i)a, (__m512i)b);
}

INLINE void store_where(void *to, Mask mask, Floats values) {
    AVX512(mask_storeu_ps)(to, mask, values);
}
