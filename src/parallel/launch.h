// Starting and stopping MPI and OpenMP, for a program that owns its process.
#pragma once

#include "parallel/team.h"

// Returns the team of all ranks. Unless OMP_NUM_THREADS is set, the ranks on a node share out its
// cores as threads.
Team *launch_start(int *argc, char ***argv);
void launch_finish(Team *world);
