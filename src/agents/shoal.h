// One species on one rank.
#pragma once

#include "agents/scan.h"
#include "agents/species.h"

typedef struct {
    const char *name;
    const Section *section;
    const Species *species;
    Grid grid;        // its own rows
    uint32_t thinner; // its planes in each of those that ranks own
    // Between steps, `fish` holds the state in the order of `hash`: the rank's own fish, with the
    // halo before and after them. Within a step, `moved` holds the next state, unsorted.
    FishArray fish, moved;
    SpatialHash hash;
    Span owned, owned_rows;
    double angle_at_escape; // between the others' heading and the escapists' direction
} Shoal;

static inline Crowd shoal_crowd(const Shoal *shoal, double reach) {
    return crowd_new(&shoal->grid, &shoal->hash, &shoal->fish, reach);
}

// The plane, as the slabs count them.
static inline int32_t shoal_plane(const Shoal *shoal, const Row *row) {
    return (int32_t)(row->plane / shoal->thinner);
}

static inline size_t shoal_count(const Shoal *shoal) {
    return shoal->owned.end - shoal->owned.first;
}
