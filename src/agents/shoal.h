// One species on one rank.
#pragma once

#include "agents/spatial_hash.h"
#include "agents/species.h"
#include "agents/threading.h"

typedef struct {
    const char *name;
    const Species *species;
    // Between steps, `fish` holds the state in the order of `hash`: the rank's own fish, with the
    // halo before and after them. Within a step, `moved` holds the next state, unsorted.
    FishArray fish, moved;
    SpatialHash hash;
    Span owned, owned_rows;
} Shoal;
