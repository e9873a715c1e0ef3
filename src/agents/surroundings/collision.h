// What steering does not prevent: an animal's centre is stopped at every surface that its path
// meets, however long the step.
#pragma once

#include "agents/obstacles/obstacles.h"
#include "agents/state/fish.h"

// The distance within which a piece can matter to a path of this length.
double collision_range(const Grid *grid, double length);

// Moves the fish by `travel` metres, off the ocean's walls and the pieces in `near`, and turns its
// velocity likewise. Returns false, having changed nothing, if none of the pieces is within range.
bool collide(const Obstacles *obstacles, const BoxNumbers *near, const Grid *grid, Vec3 travel,
             Fish *fish);
