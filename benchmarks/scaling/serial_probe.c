// Preloaded, it times what GCC's OpenMP leaves to one thread. At exit it prints a line for each
// parallel region: the serial seconds before and within it, its other seconds, and its barriers.
// Ask for two threads; it runs each region on one. Other jobs disturb it little, since it reads the
// thread's own clock.
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_REGIONS = 1 << 20 };

typedef struct {
    double serial, parallel;
    int barriers;
} RegionTimes;

static RegionTimes regions[MOST_REGIONS + 1];
static int count;
static bool inside, in_single;

// Books the time since the last call.
static void book(bool serial) {
    static double before;
    struct timespec clock;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &clock);
    const double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
    *(serial ? &regions[count].serial : &regions[count].parallel) += now - before;
    before = now;
}

// NOLINTBEGIN(readability-identifier-naming)
void GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags);
bool GOMP_single_start(void);
void GOMP_barrier(void);
void GOMP_critical_start(void);
void GOMP_critical_end(void);

// `threads` is 1 where an `if` clause keeps the region serial.
void GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags) {
    static __typeof__(GOMP_parallel) *real;
    real = real ? real : (__typeof__(real))dlsym(RTLD_NEXT, "GOMP_parallel");
    if (inside || threads == 1) {
        real(body, data, 1, flags);
        return;
    }
    book(true);
    inside = true;
    real(body, data, 1, flags);
    inside = false;
    book(false);
    regions[count].barriers++;
    count += count < MOST_REGIONS;
}

bool GOMP_single_start(void) {
    book(!inside);
    in_single = true;
    return true;
}

void GOMP_barrier(void) {
    book(!inside || in_single);
    in_single = false;
    regions[count].barriers += inside;
}

void GOMP_critical_start(void) {
    book(!inside);
}

void GOMP_critical_end(void) {
    book(true);
}
// NOLINTEND(readability-identifier-naming)

__attribute__((destructor)) static void print_regions(void) {
    for (int i = 0; i < count; i++) {
        printf("region %.9f %.9f %d\n", regions[i].serial, regions[i].parallel,
               regions[i].barriers);
    }
}
