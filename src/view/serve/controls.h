// The live page's sliders and buttons, from the key tables.
#pragma once

#include "run/simulation.h"

// Collective. A new reference to a list of sections, each with its keys that can change.
json_t *describe_controls(const Setup *setup, const Team *team);

// A new reference to an object with those keys' values for the next step, by their whole names.
json_t *control_values(Simulation *simulation);
