// The rest of lanes_four.h, on the NEON vectors of 64-bit ARM, with the same bits as AVX2.
#pragma once

#include <arm_neon.h>

INLINE unsigned mask_bits(Mask mask) {
    return vaddvq_u32((uint32x4_t)(mask & (Ints){1, 2, 4, 8}));
}

INLINE Floats fused(Floats a, Floats b, Floats c) {
    return vfmaq_f32(c, a, b);
}

// NEON's own minimum and maximum treat NaN and -0 differently from those of x86.
INLINE Floats lesser(Floats a, Floats b) {
    return vbslq_f32(vcltq_f32(a, b), a, b);
}

INLINE Floats greater(Floats a, Floats b) {
    return vbslq_f32(vcgtq_f32(a, b), a, b);
}

INLINE Floats root(Floats values) {
    return vsqrtq_f32(values);
}

INLINE Floats rounded(Floats values) {
    return vrndnq_f32(values);
}

// The conversion stops one short of 2^31.
INLINE Ticks to_ticks(Floats values) {
    return (Ticks)vcvtnq_s32_f32(values) - (Ticks)(values >= 0x1p31F);
}

INLINE Floats zip_low(Floats a, Floats b) {
    return vzip1q_f32(a, b);
}

INLINE Floats zip_high(Floats a, Floats b) {
    return vzip2q_f32(a, b);
}

INLINE Wides wide_product(Wides a, Wides b) {
    return (Wides)vmull_u32(vmovn_u64((uint64x2_t)a), vmovn_u64((uint64x2_t)b));
}
