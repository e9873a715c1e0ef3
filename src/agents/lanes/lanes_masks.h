// The operations of lanes.h on masks, where those are vectors too: on all but AVX-512.
#pragma once

#include "agents/lanes/set_lanes.h"

// All bits set in a true lane, and none in a false one.
typedef Ints Mask;

INLINE Mask both(Mask a, Mask b) {
    return a & b;
}

// False where either is NaN.
INLINE Mask below(Floats a, Floats b) {
    return a < b;
}

INLINE Mask ticks_at_most(Ticks a, Ticks b) {
    return a <= b;
}

// Zero in the other lanes, even in place of NaN.
INLINE Floats only(Mask mask, Floats values) {
    return (Floats)(mask & (Ints)values);
}

INLINE Ints count_where(Mask mask, Ints counts) {
    return counts - mask;
}

// The numbers of the lanes that have a bit, side by side.
INLINE Ticks lanes_of_bits(unsigned bits) {
    Ticks numbers;
    memcpy(&numbers, set_lanes[bits], sizeof numbers);
    return numbers;
}
