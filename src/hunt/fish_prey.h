// Fish, as a hunt's prey.
#pragma once

#include "agents/core/local_species.h"
#include "hunt/pod/prey.h"
#include "hunt/whale/whale.h"

// Collective. It borrows the agents.
Prey fish_prey(Agents *agents, const PodKeys *keys);

// Kills the moved fish that passed through an open mouth during the step that they and the
// whales have just made, and adds them to `catches`, by whale. Where mouths overlap, a fish goes to
// the one whose axis it is nearest. Not collective.
void engulf(LocalSpecies *local, const Grid *grid, double dt, const Whale *whales, int count,
            int64_t *catches);
