// The one loop of every model: step, measure, write, checkpoint.
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "run/simulation.h"
#include "run/stop.h"

// Someone who watches a run, and may hold it or change it.
typedef struct {
    void *state;
    // Collective, after each step. `polling` is true every few hundredths of a second, and after
    // a wait. Returns true, after a short sleep, if the run is to wait.
    bool (*attend)(void *state, Simulation *simulation, bool polling);
} Clients;

// Where a run takes place, what may stop it, and who hears of it.
typedef struct {
    const Team *team;
    const char *folder;
    Limits limits;
    FILE *messages;         // for progress and warnings; may be NULL
    const Clients *clients; // may be NULL
} Job;

// All are collective. A run returns a new reference to its summary, or NULL if it failed or stopped
// early, and the error's status then says which.

// Into a folder that folder_choose has passed.
json_t *run_to_folder(const Job *job, const Setup *setup, bool overwrite, Error *error);

// A run that is taken up from its folder's checkpoint, or from the start if it has none yet.
typedef struct Resumption Resumption;

// Locks the folder and reads its input. NULL on failure. The job must outlive the resumption, and
// may be given its clients until the run goes on.
Resumption *resume_open(const Job *job, const char *const *overrides, size_t override_count,
                        Error *error);
const Setup *resume_setup(const Resumption *resumption);
json_t *resume_go_on(Resumption *resumption, Error *error);
void resume_close(Resumption *resumption);
