// The rest of lanes_four.h, on the SSE2 vectors that every 64-bit x86 has.
#pragma once

#include <immintrin.h>

INLINE unsigned mask_bits(Mask mask) {
    return (unsigned)_mm_movemask_ps((__m128)mask);
}

INLINE Floats fused(Floats a, Floats b, Floats c) {
#ifdef __FMA__
    return _mm_fmadd_ps(a, b, c);
#else
    return a * b + c;
#endif
}

INLINE Floats lesser(Floats a, Floats b) {
    return _mm_min_ps(a, b);
}

INLINE Floats greater(Floats a, Floats b) {
    return _mm_max_ps(a, b);
}

INLINE Floats root(Floats values) {
    return _mm_sqrt_ps(values);
}

INLINE Ticks to_ticks(Floats values) {
    return (Ticks)_mm_cvtps_epi32(values);
}

// From 2^23 on, every value is whole already. A result of zero keeps its sign.
INLINE Floats rounded(Floats values) {
    const Ints sign = (Ints)values & INT32_MIN;
    const Floats whole = (Floats)((Ints)_mm_cvtepi32_ps(_mm_cvtps_epi32(values)) | sign);
    return choose((Floats)((Ints)values ^ sign) < 0x1p23F, whole, values);
}

// SSE2 cannot shuffle by a variable, so true lanes move down by one and then by two, under masks
// that are listed for each of the sixteen cases.
#define MOVES(bits)                                                                                \
    { -((bits)&1), -((bits) >> 1 & 1), -((bits) >> 2 & 1), 0 }
static const Mask packing_moves[16][2] = {
    {MOVES(0), MOVES(0)}, {MOVES(0), MOVES(0)}, {MOVES(1), MOVES(0)}, {MOVES(0), MOVES(0)},
    {MOVES(0), MOVES(1)}, {MOVES(2), MOVES(0)}, {MOVES(3), MOVES(0)}, {MOVES(0), MOVES(0)},
    {MOVES(4), MOVES(1)}, {MOVES(0), MOVES(2)}, {MOVES(1), MOVES(2)}, {MOVES(4), MOVES(0)},
    {MOVES(0), MOVES(3)}, {MOVES(6), MOVES(0)}, {MOVES(7), MOVES(0)}, {MOVES(0), MOVES(0)}};

INLINE void pack(void *to, unsigned bits, Floats values) {
    const Mask *moves = packing_moves[bits];
    values = choose(moves[0], (Floats)_mm_srli_si128((__m128i)values, 4), values);
    _mm_storeu_ps(to, choose(moves[1], (Floats)_mm_srli_si128((__m128i)values, 8), values));
}
