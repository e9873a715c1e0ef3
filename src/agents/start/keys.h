// The keys that say how a species starts.
#pragma once

#include "agents/core/species.h"
#include "agents/obstacles/obstacles.h"

// Collective. Reads through a start file, and works out the start's values that are left to `auto`.
bool start_resolve(const Section *section, const Obstacles *obstacles, const Team *team,
                   Text *warnings, Error *error);

// The size of an ocean that the schools fit. It is at least `least`, which is 3D.
Vec3 start_room(const Scenario *scenario, Vec3 least);
