#include "view/render/sections.h"

#include <stdlib.h>

typedef struct {
    size_t index;
    double elapsed;
} TimedSnapshot;

typedef LIST(TimedSnapshot) TimedSnapshots;

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

// Damaged ones are left out.
static TimedSnapshots snapshots_of(const SavedRun *run) {
    TimedSnapshots snapshots = {0};
    LIST_RESERVE(snapshots, 1);
    double start = 0;
    for (size_t i = 0; i < run->numbers.count; i++) {
        const double time = saved_run_time(run, i);
        start = snapshots.count == 0 ? time : start;
        if (!isnan(time)) {
            LIST_PUSH(snapshots, (TimedSnapshot){i, time - start});
        }
    }
    return snapshots;
}

static double length_of(const TimedSnapshots *snapshots) {
    return snapshots->count > 0 ? snapshots->items[snapshots->count - 1].elapsed : 0;
}

static size_t count_until(const TimedSnapshots *snapshots, double elapsed) {
    size_t count = 0;
    while (count < snapshots->count && snapshots->items[count].elapsed <= elapsed * (1 + 1e-9)) {
        count++;
    }
    return count;
}

static Moment moment_at(const TimedSnapshots *both, double elapsed) {
    Moment moment;
    for (size_t run = 0; run < MOST_RUNS; run++) {
        double gap = HUGE_VAL;
        moment.snapshots[run] = NO_SNAPSHOT;
        for (size_t i = 0; i < both[run].count; i++) {
            if (fabs(both[run].items[i].elapsed - elapsed) < gap) {
                gap = fabs(both[run].items[i].elapsed - elapsed);
                moment.snapshots[run] = both[run].items[i].index;
            }
        }
    }
    return moment;
}

// While both runs last, the one with more snapshots sets the times.
static void add_pairs(const TimedSnapshots *both, size_t most, Moments *moments) {
    const TimedSnapshots *longer = &both[length_of(&both[1]) > length_of(&both[0])];
    const double shared = fmin(length_of(&both[0]), length_of(&both[1]));
    const TimedSnapshots *finer =
        &both[count_until(&both[1], shared) > count_until(&both[0], shared)];
    INVARIANT(finer->items && longer->items);
    const size_t early = count_until(finer, shared);
    const size_t late = longer->count - count_until(longer, shared);
    const double share = late > 0 ? fmax(shared / length_of(longer), 0.5) : 1;
    const size_t first = least(early, (size_t)(share * (double)most));
    for (size_t i = 0; i < first; i++) {
        LIST_PUSH(*moments, moment_at(both, finer->items[pick_evenly(i, first, early)].elapsed));
    }
    const size_t second = least(late, most - first);
    for (size_t i = 1; i <= second; i++) {
        const size_t index = longer->count - late - 1 + pick_evenly(i, second + 1, late + 1);
        LIST_PUSH(*moments, moment_at(both, longer->items[index].elapsed));
    }
}

Moments moments_of(const RunSet *set, size_t most) {
    Moments moments = {0};
    if (set->count == 1) {
        const size_t total = set->runs->numbers.count;
        for (size_t i = 0; i < least(most, total); i++) {
            LIST_PUSH(moments, (Moment){{pick_evenly(i, least(most, total), total), NO_SNAPSHOT}});
        }
        return moments;
    }
    TimedSnapshots both[] = {snapshots_of(&set->runs[0]), snapshots_of(&set->runs[1])};
    add_pairs(both, most, &moments);
    free(both[0].items);
    free(both[1].items);
    return moments;
}
