// Which case comes next, for one shard. Not collective.
//
// A job can die of one case, or of anything else. So cases that were running at a death go last,
// the least suspect first. After three deaths a case runs alone, and if it still dies it is set
// aside.
#pragma once

#include "sweep/ledger.h"

enum { RISK_IN_COMPANY = 1, RISK_ALONE = 3, RISK_TO_SET_ASIDE = 12 };

typedef struct {
    int64_t index, count; // it has the cases whose numbers leave this remainder
} Shard;

// Zero-initialise but for the first three. Free `suspects.items`.
typedef struct {
    const Ledger *ledger;
    Shard shard;
    bool retry;
    int64_t cursor; // over the cases that are not suspect
    LIST(int64_t) suspects;
} Queue;

enum { NO_CASE = -1 };

// Takes the next case at a point below `open_points`. One that must run alone is given only if
// `idle`, which says that none is running.
int64_t queue_next(Queue *queue, int64_t open_points, bool idle);

// Whether every case of the shard has been given out.
bool queue_is_empty(const Queue *queue);
