// Starting and stopping MPI and OpenMP, for a program that owns its process and for a library that
// does not.
#pragma once

#include <stdio.h>

#include "parallel/team.h"

// Returns the team of all ranks. Unless OMP_NUM_THREADS is set, the ranks on a node share out its
// cores as threads.
Team *launch_start(int *argc, char ***argv);

// Refuses a lone rank that a launcher meant to be one of several. Not collective.
bool launch_check(const Team *world, Error *error);
void launch_finish(Team *world);

// For a library. The first initialises MPI unless that is done, and leaves the environment as it
// was. The second finalises it if the first began it.
bool launch_as_guest(Error *error);
void launch_finish_as_guest(void);

// The same, but put off until the process exits. If its status is a failure that the other ranks do
// not share, it ends them.
void launch_finish_at_exit(void);

bool mpi_is_running(void);

// With 0, as many as launch_start would choose. Not collective.
void launch_set_threads(int count);

// Ends every rank of the job at once. Not collective.
_Noreturn void launch_abort(int status);

// Collective. Ends the process after a failed run without shutting the libraries down, because
// HDF5 crashes in its shutdown once it has failed to close a file.
_Noreturn void launch_abandon(const Team *world);

// Collective. Warns on `messages`, unless that is NULL, if threads or ranks are sharing cores.
void placement_warn(const Team *team, FILE *messages);
