// A decision in the making, and the steering function S by which every rule adds to it.
#pragma once

#include "agents/kernel/block.h"

typedef struct {
    Vectors acceleration;
    Floats speed; // the one that it steers towards
    Floats alarm;
} Intent;

// Adds weight * S(direction), where the direction is longer than `noise`.
INLINE void steer(Intent *intent, const Block *block, const Rules *rules, Vectors direction,
                  float noise, Floats weight) {
    const Floats length = root(dot(direction, direction));
    const Mask definite = below(all(noise), length);
    const Vectors wanted = scaled(direction, only(definite, intent->speed / length));
    const Vectors change = scaled(minus(wanted, block->velocity), all(rules->responsiveness));
    intent->acceleration =
        plus_scaled(intent->acceleration, clipped(change, all(rules->max_acceleration)),
                    only(definite, weight));
}

INLINE Floats weight_of(Share share, const Block *block) {
    return choose(below(block->lot, all(share.from)), all(0),
                  only(below(block->lot, all(share.to)), all(share.strength)));
}

// The fish on which a rule acts in this step.
INLINE Mask ruled_by(Share share, const Block *block) {
    return both(block->present, below(all(0), weight_of(share, block)));
}
