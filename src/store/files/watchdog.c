#include "store/files/watchdog.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/ticker.h"
#include "parallel/launch.h"
#include "parallel/mpi_io.h"
#include "store/files/draft.h"

// Time is counted in looks, so that a job which is suspended loses none. The limits are two seconds
// after a failure, and half an hour with no sign of one, which outlasts a file server's restart.
enum { LOOKS_A_SECOND = 100, GRACE = 2 * LOOKS_A_SECOND, PATIENCE = 1800 * LOOKS_A_SECOND };

struct Watchdog {
    const char *path, *draft;
    const int *watched; // a thread's errno; NULL at rest
    int fault, looks, last_look;
    bool probes;
    pthread_mutex_t mutex;
    Ticker *ticker;
};

// Open MPI tries a lock as it opens a file, and does without if there is none.
static int failure_in(int value) {
    return (is_storage_fault(value) && value != ENOLCK) || value == EFBIG || value == EMFILE ? value
                                                                                             : 0;
}

// A rank that may have failed only because another did waits longer, so that the other speaks.
static void note(Watchdog *watchdog, int fault, bool is_certain) {
    if (fault && !watchdog->fault) {
        watchdog->fault = fault;
        watchdog->last_look = watchdog->looks + (is_certain ? GRACE : 3 * GRACE);
    }
}

static _Noreturn void end_job(const Watchdog *watchdog) {
    Error error;
    (watchdog->draft ? cannot_write : cannot_read)(
        watchdog->path, watchdog->fault ? watchdog->fault : ETIME, &error);
    dprintf(STDERR_FILENO, "baitball: %s\n", error.message);
    alarm(10); // the storage, or MPI, may hang this thread too
    if (watchdog->draft) {
        unlink(watchdog->draft);
    }
    launch_abort(STATUS_RUN_FAILED);
}

// The probes come after 2, 4, 8 seconds and so on, so they add little to a busy disk's work.
static void look(Watchdog *watchdog) {
    const int looks = ++watchdog->looks;
    note(watchdog, failure_in(io_take_failure()), true);
    note(watchdog, failure_in(__atomic_load_n(watchdog->watched, __ATOMIC_RELAXED)), true);
    if (watchdog->probes && !watchdog->fault && looks % GRACE == 0 &&
        __builtin_popcount((unsigned)(looks / GRACE)) == 1) {
        note(watchdog, failure_in(draft_probe(watchdog->path)), true);
    }
    if (looks >= watchdog->last_look) {
        end_job(watchdog);
    }
}

static void tick(void *opaque) {
    Watchdog *watchdog = opaque;
    pthread_mutex_lock(&watchdog->mutex);
    if (watchdog->watched) {
        look(watchdog);
    }
    pthread_mutex_unlock(&watchdog->mutex);
}

Watchdog *watchdog_new(const char *path, const char *draft, bool probes) {
    Watchdog *watchdog = allocate(1, sizeof *watchdog);
    *watchdog = (Watchdog){path, draft, .probes = probes, .mutex = PTHREAD_MUTEX_INITIALIZER};
    watchdog->ticker = ticker_start(1.0 / LOOKS_A_SECOND, tick, watchdog);
    return watchdog;
}

void watchdog_release(Watchdog *watchdog) {
    if (watchdog) {
        ticker_stop(watchdog->ticker);
        free(watchdog);
    }
}

static void set_watch(Watchdog *watchdog, const int *watched, int fault, bool is_certain) {
    errno = 0;
    if (watchdog) {
        pthread_mutex_lock(&watchdog->mutex);
        watchdog->watched = watched;
        watchdog->fault = watchdog->looks = 0;
        watchdog->last_look = PATIENCE;
        io_take_failure();
        note(watchdog, fault, is_certain);
        pthread_mutex_unlock(&watchdog->mutex);
    }
}

void watchdog_watch(Watchdog *watchdog, int fault, bool is_certain) {
    set_watch(watchdog, &errno, fault, is_certain);
}

void watchdog_rest(Watchdog *watchdog) {
    set_watch(watchdog, NULL, 0, false);
}

int watchdog_evidence(Watchdog *watchdog) {
    int fault = failure_in(errno);
    if (watchdog) {
        pthread_mutex_lock(&watchdog->mutex);
        note(watchdog, failure_in(io_take_failure()), true);
        fault = watchdog->fault ? watchdog->fault : fault;
        pthread_mutex_unlock(&watchdog->mutex);
    }
    return fault;
}
