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

// Writes the lanes that have a bit side by side. It may spoil the rest of a whole vector's room.
INLINE void pack(void *to, unsigned bits, Floats values) {
    for (int lane = 0, packed = 0; lane < LANES; packed += (int)(bits >> lane++ & 1)) {
        const int32_t value = ((Ints)values)[lane];
        memcpy((int32_t *)to + packed, &value, sizeof value);
    }
}
