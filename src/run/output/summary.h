// summary.json: how a run ended, what it found, what it cost and where it ran.
#pragma once

#include <time.h>

#include "run/setup/simulation.h"

typedef struct {
    const char *status; // "running", "finished", "stopped" or "failed"
    const char *reason; // for the last two; otherwise NULL
    time_t started;
    double began; // the same moment, on clock_seconds
    double setup_seconds, output_seconds;
    double checkpoint_seconds; // a part of output_seconds
    json_t *earlier;           // from summary_earlier, if the run was resumed
} RunRecord;

// Collective. A new reference, on every rank.
json_t *summary_new(Simulation *simulation, const RunRecord *record);

// A new reference. JSON must be UTF-8, and a path need not be.
json_t *json_text(const char *text);

// Not collective.
bool summary_write(const json_t *summary, const char *path, Error *error);

// Collective. A new reference to the summary in a folder, or NULL if none can be read.
json_t *summary_share(const Team *team, const char *folder);

// These take NULL too.
bool summary_has_status(const json_t *summary, const char *status);

// A new reference to what a later job adds its own times to, when it goes on from step `steps`.
json_t *summary_earlier(const json_t *summary, int64_t steps);
