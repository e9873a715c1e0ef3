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

// For each mask, the bytes of its true lanes.
#define LANE_BYTES(lane) (0x03020100U + 0x04040404U * (lane))
#define ORDER(a, b, c, d)                                                                          \
    { LANE_BYTES(a), LANE_BYTES(b), LANE_BYTES(c), LANE_BYTES(d) }
static const Ticks packing_order[16] = {
    ORDER(0, 0, 0, 0), ORDER(0, 0, 0, 0), ORDER(1, 0, 0, 0), ORDER(0, 1, 0, 0),
    ORDER(2, 0, 0, 0), ORDER(0, 2, 0, 0), ORDER(1, 2, 0, 0), ORDER(0, 1, 2, 0),
    ORDER(3, 0, 0, 0), ORDER(0, 3, 0, 0), ORDER(1, 3, 0, 0), ORDER(0, 1, 3, 0),
    ORDER(2, 3, 0, 0), ORDER(0, 2, 3, 0), ORDER(1, 2, 3, 0), ORDER(0, 1, 2, 3)};

INLINE void pack(void *to, unsigned bits, Floats values) {
    vst1q_u8(to, vqtbl1q_u8((uint8x16_t)values, (uint8x16_t)packing_order[bits]));
}
