// Fish, as a hunt's prey.
#pragma once

#include "hunt/prey.h"

// Collective. It borrows the agents.
Prey fish_prey(Agents *agents, const PodKeys *keys);
