// The rest of lanes_four.h, lane by lane, for any processor.
#pragma once

#include <math.h>

#define EACH_LANE(function, values)                                                                \
    { function((values)[0]), function((values)[1]), function((values)[2]), function((values)[3]) }

// Lane 0 is the lowest bit.
INLINE unsigned mask_bits(Mask mask) {
    const Ints bits = mask & (Ints){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
}

// a * b + c. Without the instruction it is rounded twice, so there the last bits differ from those
// of the other kernels: emulating it would make the whole kernel several times slower.
INLINE Floats fused(Floats a, Floats b, Floats c) {
#ifdef FP_FAST_FMAF
    return (Floats){fmaf(a[0], b[0], c[0]), fmaf(a[1], b[1], c[1]), fmaf(a[2], b[2], c[2]),
                    fmaf(a[3], b[3], c[3])};
#else
    return a * b + c;
#endif
}

INLINE Floats lesser(Floats a, Floats b) {
    return choose(a < b, a, b);
}

INLINE Floats greater(Floats a, Floats b) {
    return choose(a > b, a, b);
}

INLINE Floats root(Floats values) {
    return (Floats)EACH_LANE(sqrtf, values);
}

// To the nearest whole number, and from a half to the even one.
INLINE Floats rounded(Floats values) {
    return (Floats)EACH_LANE(rintf, values);
}

// Likewise, modulo 2^32, for values from -2^31 to 2^31.
INLINE Ticks to_ticks(Floats values) {
    return (Ticks)EACH_LANE((uint32_t)llrintf, values);
}

// Takes the lower two of each four lanes, from the two vectors in turn.
INLINE Floats zip_low(Floats a, Floats b) {
    return (Floats)(Ints){((Ints)a)[0], ((Ints)b)[0], ((Ints)a)[1], ((Ints)b)[1]};
}

INLINE Floats zip_high(Floats a, Floats b) {
    return (Floats)(Ints){((Ints)a)[2], ((Ints)b)[2], ((Ints)a)[3], ((Ints)b)[3]};
}

// Of the lower 32 bits of each.
INLINE Wides wide_product(Wides a, Wides b) {
    return (a & UINT32_MAX) * (b & UINT32_MAX);
}
