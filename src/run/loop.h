// The one loop of every model: step, measure, write, checkpoint.
#pragma once

#include <jansson.h>

#include "run/job.h"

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
