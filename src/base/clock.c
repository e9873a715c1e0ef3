#include "base/clock.h"

#include <string.h>
#include <time.h>

#include "base/error.h"

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void stopwatch_restart(Stopwatch *watch) {
    watch->last_lap = clock_seconds();
}

void stopwatch_lap(Stopwatch *watch, const char *phase) {
    size_t index = 0;
    while (index < watch->count && watch->names[index] != phase &&
           strcmp(watch->names[index], phase) != 0) {
        index++;
    }
    if (index == watch->count) {
        INVARIANT(watch->count < MAX_PHASES);
        watch->names[watch->count++] = phase;
    }
    const double now = clock_seconds();
    watch->seconds[index] += now - watch->last_lap;
    watch->last_lap = now;
}

double stopwatch_total(const Stopwatch *watch) {
    double total = 0;
    for (size_t i = 0; i < watch->count; i++) {
        total += watch->seconds[i];
    }
    return total;
}
