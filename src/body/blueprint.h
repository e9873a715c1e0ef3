// What a body is made from: its surface at rest, and the flukes' angles. Only rank 0 reads files.
#pragma once

#include "body/angles.h"
#include "body/keys.h"
#include "body/surface.h"

// Zero-initialise; release with blueprint_release, even after a failure.
typedef struct {
    Surface surface; // with the snout at x = length / 2, the back up, and y = 0 in the middle
    Angles angles;
} Blueprint;

// Collective. Also works out the keys of the shape that were left to `auto`.
bool blueprint_make(Blueprint *blueprint, const Section *section, const Team *team, Text *warnings,
                    Error *error);
void blueprint_release(Blueprint *blueprint);
