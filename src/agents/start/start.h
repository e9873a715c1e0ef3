// How a species starts: its keys, and its first fish. Ranks share the ids of a shape evenly; rank 0
// streams a file.
#pragma once

#include "agents/core/populate.h"
#include "agents/core/species.h"
#include "agents/obstacles/obstacles.h"

// It takes no context.
OpenSource start_open;

// Collective. Reads through a start file, and works out the start's values that are left to `auto`.
bool start_resolve(const Section *section, const Obstacles *obstacles, const Team *team,
                   Text *warnings, Error *error);

// The size of an ocean that the schools fit. It is at least `least`, which is 3D.
Vec3 start_room(const Scenario *scenario, Vec3 least);
