// The densities at time 0. Collective.
#pragma once

#include "kinetic/problem/space.h"

// Adds a density's starting shapes into `u`, which must be zero.
bool start_density(const Space *space, size_t density, int64_t seed, Complex *u, Error *error);

// Starts that are read from an HDF5 file. Both calls are collective.
// Reads every such file through, and refuses one that a run would refuse.
bool start_check_files(const Problem *problem, const Team *team, Error *error);

bool start_from_file(const Space *space, const StartTerm *term, Complex *u, Error *error);

// Makes a density from the animals of a snapshot, each of mass 1, as they are seen from above. All
// calls are collective.
// Whether the start file has a species of that name, and no density.
bool holds_animals(const StartKeys *keys, const Team *team);

// Checks that this rank's share of the animals can be read, so ranks may give different answers.
bool check_animals(const StartKeys *keys, const Team *team, Error *error);

bool coarse_grain(const Space *space, const StartKeys *keys, Complex *u, Error *error);
