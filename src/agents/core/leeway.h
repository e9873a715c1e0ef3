// Chooses how long lists should last. A thicker skin makes them longer, but needs fewer sorts.
#pragma once

#include "agents/core/agents.h"
#include "agents/neighbours/travel.h"

// Collective. Sets each species' `leeway`, from its `moved` and from how far they went in the last
// step. Returns the steps that the lists should last, which is one if `steps` is NULL.
int choose_leeway(Agents *agents, const Travel *steps);

// Whether the skin spans the ocean, so that no list can miss anybody.
static inline bool lists_everybody(const Agents *agents, const LocalSpecies *local) {
    return local->leeway.skin > vec3_length(agents->grid.ocean.size) * 2;
}
