// A SIMD vector of complex values, each a real part followed by an imaginary one.
#pragma once

#include <stddef.h>

#include "base/instruction_set.h"

#ifdef KERNEL_SINGLE
typedef float Real;
#else
typedef double Real;
#endif

#if defined(KERNEL_AVX512)
#define PACK_BYTES 64
#elif defined(KERNEL_AVX2)
#define PACK_BYTES 32
#else
#define PACK_BYTES 16
#endif

typedef Real Pack __attribute__((vector_size(PACK_BYTES), may_alias));

enum { PARTS = PACK_BYTES / sizeof(Real), PACK_VALUES = PARTS / 2 };

// Part i of the result is part (i & keep) ^ flip. The compiler makes this one instruction. GCC 16
// would make one for each part, and warn, if the parts were set in a Pack itself.
INLINE Pack rearranged(Pack pack, int keep, int flip) {
    union {
        Real parts[PARTS];
        Pack whole;
    } result;
#pragma GCC unroll 16
    for (int part = 0; part < PARTS; part++) {
        result.parts[part] = pack[(part & keep) ^ flip];
    }
    return result.whole;
}

// For a pack that is used twice, which compilers for x86 would otherwise load twice.
INLINE Pack in_register(Pack pack) {
#if defined(__x86_64__) && !defined(EMULATED_AVX512)
    __asm__("" : "+v"(pack));
#endif
    return pack;
}

INLINE Pack real_twice(Pack pack) {
    return rearranged(pack, ~1, 0);
}

INLINE Pack imaginary_twice(Pack pack) {
    return rearranged(pack, ~1, 1);
}

INLINE Pack conjugate(Pack pack) {
    Pack signs = {0};
#pragma GCC unroll 16
    for (int part = 0; part < PARTS; part++) {
        signs[part] = part % 2 ? -1 : 1;
    }
    return pack * signs;
}

INLINE Pack times_i(Pack pack) {
    return rearranged(conjugate(pack), ~0, 1);
}

INLINE Pack product(Pack a, Pack b) {
    return a * real_twice(b) + times_i(a) * imaginary_twice(b);
}
