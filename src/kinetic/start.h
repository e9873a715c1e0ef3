// The densities at time 0. Both calls are collective.
#pragma once

#include "kinetic/space.h"

// Reads through every start file, and refuses one that is unfit.
bool start_check_files(const Problem *problem, const Team *team, Error *error);

// Adds up the start of a density in `u`, which is zero.
bool start_density(const Space *space, size_t density, int64_t seed, Complex *u, Error *error);
