// summary.json: how a run ended, what it found, what it cost and where it ran.
#pragma once

#include <time.h>

#include "run/simulation.h"

typedef struct {
    const char *status; // "running", "finished" or "failed"
    const char *reason; // for a failure; otherwise NULL
    time_t started;
    double setup_seconds, output_seconds;
} RunRecord;

// Collective. A new reference, on every rank.
json_t *summary_new(Simulation *simulation, const RunRecord *record);

// Not collective.
bool summary_write(const json_t *summary, const char *path, Error *error);
