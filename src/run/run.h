// A simulation with a folder, which loop.c drives and resume.c can take up again. Calls are
// collective.
#pragma once

#include "run/job.h"
#include "run/output/recorder.h"
#include "run/output/summary.h"
#include "run/progress.h"
#include "run/restart.h"
#include "store/files/lock.h"

typedef struct {
    const Job *job;
    Simulation simulation;
    Recorder recorder;
    RunRecord record;
    Lock *lock; // on rank 0
    RestartFiles checkpoints;
    Schedule saves;
    int64_t saved_step;
    StopCheck check;
    Progress progress;
    size_t warnings_shown; // bytes
} Run;

// Release it even if its simulation never starts.
Run run_new(const Job *job);
void run_release(Run *run);

bool run_lock(Run *run, Error *error);

// With the simulation and the recorder in the state to go on from, makes the folder agree with
// them, and steps to the end. Returns as run_to_folder does.
json_t *run_onwards(Run *run, Error *error);
