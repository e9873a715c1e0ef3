// The fish in snapshots, and the cost of their steps in the summary.
#pragma once

#include <jansson.h>

#include "agents/agents.h"
#include "store/snapshot.h"

// This rank's living fish of a species. It points to `view`, which the caller provides.
typedef struct {
    const Grid *grid;
    const Shoal *shoal;
    char group[sizeof "species/" + MAX_NAME_LENGTH];
} ShoalView;

Points agents_points(const Agents *agents, size_t species, ShoalView *view);

// Collective. Adds to the summary's `performance` object.
void agents_report(const Agents *agents, json_t *performance);
