#include "base/ticker.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "base/error.h"
#include "base/memory.h"

enum { NANOSECONDS = 1000000000 };

struct Ticker {
    long interval; // in nanoseconds
    void (*tick)(void *context);
    void *context;
    bool stopped;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t wake;
};

static void *keep_ticking(void *opaque) {
    Ticker *ticker = opaque;
    pthread_mutex_lock(&ticker->mutex);
    while (!ticker->stopped) {
        struct timespec next;
        clock_gettime(CLOCK_MONOTONIC, &next);
        const long later = next.tv_nsec + ticker->interval;
        next = (struct timespec){next.tv_sec + later / NANOSECONDS, later % NANOSECONDS};
        if (pthread_cond_timedwait(&ticker->wake, &ticker->mutex, &next) == ETIMEDOUT) {
            pthread_mutex_unlock(&ticker->mutex);
            ticker->tick(ticker->context);
            pthread_mutex_lock(&ticker->mutex);
        }
    }
    pthread_mutex_unlock(&ticker->mutex);
    return NULL;
}

Ticker *ticker_start(double seconds, void (*tick)(void *context), void *context) {
    Ticker *ticker = allocate(1, sizeof *ticker);
    *ticker =
        (Ticker){(long)(seconds * NANOSECONDS), tick, context, .mutex = PTHREAD_MUTEX_INITIALIZER};
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    INVARIANT(pthread_cond_init(&ticker->wake, &steady) == 0 &&
              pthread_create(&ticker->thread, NULL, keep_ticking, ticker) == 0);
    pthread_condattr_destroy(&steady);
    return ticker;
}

void ticker_stop(Ticker *ticker) {
    pthread_mutex_lock(&ticker->mutex);
    ticker->stopped = true;
    pthread_cond_signal(&ticker->wake);
    pthread_mutex_unlock(&ticker->mutex);
    pthread_join(ticker->thread, NULL);
    pthread_cond_destroy(&ticker->wake);
    free(ticker);
}
