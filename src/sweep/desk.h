// Hands cases to the groups of ranks as they come free, and records what they report. It lives on
// rank 0, which tends it between the steps of its own cases, so that no core is spent on it.
#pragma once

#include "run/loop.h"
#include "sweep/errand.h"
#include "sweep/queue.h"

typedef struct Desk Desk;

// Group g is led by rank g * group_size of the job's team. NULL on failure. It borrows the rest.
Desk *desk_new(const Job *job, const Plan *plan, const Numbering *numbering, int group_size,
               Shard shard, bool retry, Error *error);

// Releases it. Fails unless the shard's work is done; the status is STATUS_STOPPED if it can go on.
bool desk_close(Desk *desk, Error *error);

// Does whatever is waiting, without blocking. Returns whether the job is stopping.
bool desk_tend(Desk *desk);

// For rank 0's own group. The first blocks, tending the desk, until there is an order; it dismisses
// this group last of all.
void desk_own_order(Desk *desk, Text *order);
void desk_own_report(Desk *desk, const Text *report);
