// Starts that are read from an HDF5 file. Both calls are collective.
#pragma once

#include "kinetic/space.h"

// Reads every such file through, and refuses one that a run would refuse.
bool start_check_files(const Problem *problem, const Team *team, Error *error);

bool start_from_file(const Space *space, const StartTerm *term, Complex *u, Error *error);
