// Ends the job if ranks wait for each other in vain over a file. Not collective.
//
// When one rank's write fails inside a collective call, MPI-IO and HDF5 may leave that rank and the
// others waiting in different places for ever. No call then returns, so a second thread looks for
// signs of the failure: MPI's own note, the failed rank's errno, which is all that Open MPI 4
// leaves, and a disk that is full.
#pragma once

#include <stdbool.h>

typedef struct Watchdog Watchdog;

// `draft` is the file that is being written for `path`, or NULL if `path` is being read. Both are
// borrowed. One rank's watchdog `probes` the disk if a call is slow. The calls below accept a NULL
// watchdog, which a rank that is alone has.
Watchdog *watchdog_new(const char *path, const char *draft, bool probes);
void watchdog_release(Watchdog *watchdog);

// Watches this thread until watchdog_rest. `fault` is a value of errno that it has met already, or
// 0. It is certain unless it may be the mere echo of another rank's.
void watchdog_watch(Watchdog *watchdog, int fault, bool is_certain);
void watchdog_rest(Watchdog *watchdog);

// The failure of the storage that this thread's errno shows, or has shown under watch; or 0.
// MPI-IO does not report them all.
int watchdog_evidence(Watchdog *watchdog);
