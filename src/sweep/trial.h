// Runs one case, on one group of ranks. It writes nothing but checkpoints.
#pragma once

#include "run/restart.h"
#include "run/stop.h"
#include "sweep/errand.h"
#include "sweep/plan.h"

// A group's place of work, which lasts from case to case.
typedef struct {
    const Plan *plan;
    const Team *group;
    const char *folder; // of the sweep
    Limits limits;
    // Called on every rank of the group. The first is called after each step, and says whether to
    // stop.
    bool (*attend)(void *context);
    void (*report)(void *context, const Account *account, const char *text);
    void *context;
} Bench;

// Collective over the group. Its last report is of any kind but REPORT_SAVED.
void trial_run(const Bench *bench, Order order, const char *values);

RestartFiles trial_files(const char *folder, int64_t number);

// Collective. Refuses a sweep whose scenario cannot run, or that names a measure that it lacks.
// `values` are those of its first point.
bool trial_check(const Plan *plan, const Team *team, const char *values, Error *error);
