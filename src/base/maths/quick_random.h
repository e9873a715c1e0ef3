// Keyed random numbers of 24 bits, for draws that every animal makes in every step. They come from
// the 32-bit Philox, inline, which compilers turn into vector code.
#pragma once

#include <Random123/philox.h>

#include "base/instruction_set.h"
#include "base/maths/random.h"

// Four independent numbers, uniform from 0 up to but not including 1.
typedef struct {
    float uniform[4];
} QuickDraw;

// The id and the step are below 2^48, and the group is below 2^16.
INLINE QuickDraw quick_draw(RandomKey key) {
    const philox4x32_ctr_t counter = {{(uint32_t)key.id, (uint32_t)key.step,
                                       (uint32_t)(key.id >> 32) | (uint32_t)(key.step >> 32) << 16,
                                       (uint32_t)key.group | (uint32_t)key.purpose << 16}};
    const philox4x32_key_t stream = {{(uint32_t)key.seed, (uint32_t)(key.seed >> 32)}};
    const philox4x32_ctr_t bits = philox4x32(counter, stream);
    QuickDraw draw;
    for (int i = 0; i < 4; i++) {
        draw.uniform[i] = (float)(int32_t)(bits.v[i] >> 8) * 0x1p-24F;
    }
    return draw;
}
