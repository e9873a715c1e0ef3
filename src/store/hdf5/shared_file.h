// An HDF5 file that the ranks of a team have open together, through HDF5's MPI-IO driver. A rank
// that is alone uses the plain driver, and pays nothing for MPI-IO. Calls are collective unless
// they say otherwise.
#pragma once

#include <hdf5.h>

#include "parallel/team.h"
#include "store/files/draft.h"
#include "store/files/watchdog.h"

typedef struct {
    const Team *team;
    hid_t handle; // negative unless every rank has it open
    int fault;    // errno at the first failure on any rank, once they have agreed
    size_t stripe;
    Draft draft; // a file that is being read has only its `path`
    Watchdog *watchdog;
    char *alias; // the path that MPI-IO was given,
    int folder;  // and the descriptor through which that may lead
} SharedFile;

// Creates a draft of `path`, whose datasets begin on a stripe if they fill one. It adds to the
// access properties.
SharedFile shared_file_create(const Team *team, const char *path, hid_t creation, hid_t access);

// For reading. Rank 0 reads the metadata for all, so calls that need any are collective. They can
// hang on a damaged file.
SharedFile shared_file_open(const Team *team, const char *path);

// Calls to HDF5 that all ranks make go between these two, under the watchdog. Both return whether
// all is still well on every rank. If the first does not, leave out the calls and the second.
bool shared_file_enter(SharedFile *file);
bool shared_file_leave(SharedFile *file, bool ok);

// Not collective. Lets the disk work on what this rank has written while it makes more ready, and
// keeps a large file from filling the node's memory.
void shared_file_start_storing(SharedFile *file);

// Returns whether all went well. If so, all of a draft is on the disk.
bool shared_file_close(SharedFile *file);

// Not collective. A draft stays on the disk, for rank 0 to rename or remove first.
void shared_file_release(SharedFile *file);
