// How threads share a rank's fish. None of these choices changes a result.
#pragma once

#include <omp.h>
#include <stdbool.h>
#include <stddef.h>

enum { CACHE_LINE = 64 };

typedef struct {
    size_t first, end;
} Span;

// With fewer fish, waking the threads costs more than they save.
static inline bool worth_threads(size_t fish) {
    return fish >= 512;
}

// Runs a call on each thread, if there are fish enough. Otherwise it spares even a region of one
// thread, unless the caller is in a region whose other threads a barrier would wait for.
#define ON_THREADS(fish, call)                                                                     \
    do {                                                                                           \
        const bool many_ = threads_for(fish) > 1;                                                  \
        if (many_ || omp_get_level() > 0) {                                                        \
            _Pragma("omp parallel if (many_)")(call);                                              \
        } else {                                                                                   \
            (call);                                                                                \
        }                                                                                          \
    } while (0)

static inline int threads_for(size_t fish) {
    return worth_threads(fish) ? omp_get_max_threads() : 1;
}

// The calling thread's part of a span.
static inline Span thread_share(Span whole) {
    const size_t count = whole.end - whole.first;
    const size_t thread = (size_t)omp_get_thread_num();
    const size_t threads = (size_t)omp_get_num_threads();
    return (Span){whole.first + count * thread / threads,
                  whole.first + count * (thread + 1) / threads};
}
