// The densities at time 0. Collective.
#pragma once

#include "kinetic/space.h"

// Adds up the start of a density in `u`, which is zero.
bool start_density(const Space *space, size_t density, int64_t seed, Complex *u, Error *error);
