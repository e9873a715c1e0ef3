// From a scenario to the first animals. Calls are collective.
#pragma once

#include "agents/core/agents.h"
#include "agents/core/populate.h"

// Comes first, and works out what the ocean and the step follow from: each species' start, preset
// and speeds.
bool agents_resolve_species(const Habitat *habitat, Error *error);

// Checks the sections that describe the animals and their sea, reads through their files, and works
// out the `auto` values. Each warning is a line.
bool agents_resolve(const Habitat *habitat, const Team *team, Text *warnings, Error *error);

// From a resolved scenario, which must outlive the agents. NULL on failure.
Agents *agents_new(const Habitat *habitat, const Team *team, Error *error);

// A species' first fish. Ranks share the ids of a shape evenly; rank 0 streams a file. It takes no
// context.
OpenSource start_open;

// Collective. Reads through a start file, and works out the start's values that are left to `auto`.
bool start_resolve(const Section *section, const Obstacles *obstacles, const Team *team,
                   Text *warnings, Error *error);

// The size of an ocean that the schools fit. It is at least `least`, which is 3D.
Vec3 start_room(const Scenario *scenario, Vec3 least);
