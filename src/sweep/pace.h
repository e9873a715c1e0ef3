// Tells the user, and `baitball status`, how fast a job is getting through its cases. Not
// collective.
#pragma once

#include "run/progress.h"
#include "store/lock.h"
#include "sweep/ledger.h"

typedef struct {
    Progress progress;
    int64_t shards;
    int64_t ended; // in this job
} Pace;

// `messages` may be NULL.
Pace pace_start(FILE *messages, int64_t shards);

// The lock's news is the job's cases per second.
void pace_update(Pace *pace, const Ledger *ledger, Lock *lock, double now);
void pace_finish(Pace *pace);
