#include "sweep/pace.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/clock.h"

Pace pace_start(FILE *messages, int64_t shards) {
    return (Pace){progress_start(messages, 0, clock_seconds()), shards};
}

void pace_update(Pace *pace, const Ledger *ledger, Lock *lock, double now) {
    if (pace->ended == 0) {
        return;
    }
    const double rate = (double)pace->ended / (now - pace->progress.started);
    lock_post(lock, exact_number(rate).chars);
    // Other shards are taken to have kept pace with this one.
    const double left =
        fmax((double)(ledger->tallies[CASE_PENDING] -
                      (plan_searches(ledger->plan) ? 0 : pace->ended * (pace->shards - 1))),
             0);
    char *state = format_string("%" PRId64 " cases in this job, %.3g a second", pace->ended, rate);
    progress_show(&pace->progress, 1 - left / (double)ledger->cases, state,
                  left / rate / (double)pace->shards, now);
    free(state);
}

void pace_finish(Pace *pace) {
    progress_finish(&pace->progress);
}
