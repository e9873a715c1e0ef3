// The operations of lanes.h that plain C does well on any vectors of four lanes. The rest are in
// lanes_neon.h, lanes_sse2.h or lanes_plain.h. This file and the last say what each one means.
#pragma once

#include "agents/lanes/lanes_masks.h"

INLINE Mask mask_of_bits(unsigned bits) {
    return ((Ticks){1, 2, 4, 8} & bits) != 0;
}

INLINE Floats choose(Mask mask, Floats yes, Floats no) {
    return (Floats)((mask & (Ints)yes) | (~mask & (Ints)no));
}

// The terms must be finite in every lane.
INLINE Floats add_where(Mask mask, Floats sum, Floats term) {
    return sum + only(mask, term);
}

// Each four lanes get one record of four values: the first, the fifth, and so on.
INLINE Floats every_fourth_quad(const void *const *records) {
    Floats values;
    memcpy(&values, records[0], sizeof values);
    return values;
}

#if defined(__ARM_NEON) && defined(__aarch64__) && !defined(PLAIN_LANES)
#include "agents/lanes/lanes_neon.h"
#elif defined(__SSE2__) && !defined(PLAIN_LANES)
#include "agents/lanes/lanes_sse2.h"
#else
#include "agents/lanes/lanes_plain.h"
#endif

// Writes the true lanes in their places, and touches no others.
INLINE void store_where(void *to, Mask mask, Floats values) {
    if (mask_bits(mask) == 0xF) {
        memcpy(to, &values, sizeof values);
        return;
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        if (mask[lane]) {
            const int32_t bits = ((Ints)values)[lane];
            memcpy((char *)to + lane * sizeof bits, &bits, sizeof bits);
        }
    }
}
