// From a scenario to the first animals. Calls are collective.
#pragma once

#include "agents/core/agents.h"

// Comes first, and works out what the ocean and the step follow from: each species' start, preset
// and speeds.
bool agents_resolve_species(const Habitat *habitat, Error *error);

// Checks the sections that describe the animals and their sea, reads through their files, and works
// out the `auto` values. Each warning is a line.
bool agents_resolve(const Habitat *habitat, const Team *team, Text *warnings, Error *error);

// From a resolved scenario, which must outlive the agents. NULL on failure.
Agents *agents_new(const Habitat *habitat, const Team *team, Error *error);
