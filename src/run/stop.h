// Decides, alike on all ranks, when a run must save itself or stop early.
#pragma once

#include <signal.h>

#include "run/setup/setup.h"

typedef struct {
    const volatile sig_atomic_t *signal; // the last one that this process caught; may be NULL
    double deadline;                     // on clock_seconds, to be gone by; infinite for none
} Limits;

typedef struct {
    const Team *team;
    Limits limits;
    const char *folder;  // in which to look for a stop file
    double save_every;   // wall-clock seconds; 0 for never
    double save_seconds; // what a checkpoint takes, or is expected to
    double last_look, last_save, last_file_check, longest_gap;
    int64_t stride, countdown; // in steps
} StopCheck;

typedef struct {
    bool looked;      // otherwise the rest is empty
    const char *stop; // the cause, in words; NULL to go on
    bool save;
} StopDecision;

// Why this rank, with no state to save, should stop now; NULL if it need not.
const char *limits_reached(const Limits *limits, double now);

// `folder` may be NULL, and must outlive it.
StopCheck stop_check_new(const Team *team, Limits limits, const char *folder, const Setup *setup);

// Collective, after each step. Ranks confer only every few hundredths of a second, however short
// the steps are.
StopDecision stop_check_step(StopCheck *check);

// Collective, while no steps are taken.
StopDecision stop_check_now(StopCheck *check);

// Notes a checkpoint that was begun at this time on the clock, and has just ended.
void stop_check_saved(StopCheck *check, double began);

// The file by which a person stops the jobs in a folder. Not collective.
//
// It stops every job that was submitted before it was made, even one that is still in the queue.
// So once it has been obeyed it is renamed and not removed, and jobs/slurm.sh compares its time.
#define STOP_FILE "STOP"

bool stop_file_exists(const char *folder);

// Renames it, so that it stops no job that is submitted from now on.
void stop_file_retire(const char *folder);

// Whether there is one from before this job was submitted. BAITBALL_SUBMITTED gives that time, in
// seconds since 1970. Without it, any job but a requeued one counts as later than the file.
bool stop_file_is_old(const char *folder);

// Removes the renamed file, once there is no work left to stop.
void stop_file_forget(const char *folder);
