#include "api/guard.h"

#include <locale.h>
#include <omp.h>
#include <stdio.h>

#include "base/error.h"
#include "parallel/launch.h"

_Thread_local Guard guard;
static _Thread_local locale_t callers_locale;
static _Thread_local BaitballSimulation *at_risk;

// Other ranks or threads would wait for ever for one that left.
static void escape(const char *message) {
    if (guard.team && team_size(guard.team) == 1 && !omp_in_parallel()) {
        if (at_risk) {
            at_risk->is_broken = true;
        }
        error_set(&guard.error, STATUS_RUN_FAILED, "%s", message);
        longjmp(guard.escape, 1);
    }
}

bool guard_enter(BaitballSimulation *simulation, CallEffect effect) {
    callers_locale = uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
    fatal_handler = escape;
    at_risk = effect == CHANGES_STATE ? simulation : NULL;
    guard.team = simulation ? simulation->inner.team : NULL;
    guard.ok = false;
    if (!mpi_is_running()) {
        return FAIL_RUN(&guard.error,
                        "MPI is not running; initialise it first, and finalise it last");
    }
    return !simulation || !simulation->is_broken ||
           FAIL_RUN(&guard.error, "an earlier failure has lost this simulation's state; make "
                                  "another, or load a checkpoint");
}

bool guard_leave(BaitballError *error) {
    fatal_handler = NULL;
    freelocale(uselocale(callers_locale));
    return guard.ok || export_error(&guard.error, error);
}

bool export_error(const Error *error, BaitballError *out) {
    if (out) {
        out->status = (int)error->status;
        snprintf(out->message, sizeof out->message, "%s", error->message);
        mend_utf8(out->message);
    }
    return false;
}
