#include "run/stop.h"

#include <math.h>

#include "base/clock.h"
#include "base/memory.h"
#include "store/files.h"

#define LOOK_EVERY 0.05      // s
#define CHECK_FILE_EVERY 0.5 // s; a cluster's file system is shared
#define SLOW_DISK 50e6       // bytes per second, assumed until a checkpoint has been timed
#define EXIT_SECONDS 0.5     // for the summary, and for MPI to start and to shut down

Lookout lookout_new(const Team *team, Limits limits, const char *stop_file, const Setup *setup) {
    // A checkpoint holds under half of the memory that a model works in.
    const double bytes = setup->model->footprint(&setup->scenario, 1).bytes / 2;
    const double save_every = setup->output->checkpoint_wall_seconds;
    const double now = clock_seconds();
    return (Lookout){team,
                     limits,
                     stop_file,
                     save_every,
                     bytes / SLOW_DISK,
                     .last_look = now,
                     .last_save = now,
                     .last_file_check = now,
                     .stride = 1,
                     .countdown = 1};
}

static bool finds_stop_file(Lookout *lookout, double now) {
    if (!lookout->stop_file || !team_is_root(lookout->team) ||
        now - lookout->last_file_check < CHECK_FILE_EVERY) {
        return false;
    }
    lookout->last_file_check = now;
    return file_exists(lookout->stop_file);
}

// There must be time to reach the next look and then to save, even if both take twice as long as
// ever.
static bool is_out_of_time(const Lookout *lookout, double now) {
    return now + 2 * (lookout->longest_gap + lookout->save_seconds) + EXIT_SECONDS >
           lookout->limits.deadline;
}

static const char *signal_name(int64_t number) {
    return number == SIGUSR1 ? "SIGUSR1" : number == SIGTERM ? "SIGTERM" : "SIGINT";
}

const char *limits_reached(const Limits *limits, double now) {
    const int caught = limits->signal ? *limits->signal : 0;
    return caught                                  ? signal_name(caught)
           : now + EXIT_SECONDS > limits->deadline ? "the time limit"
                                                   : NULL;
}

static Verdict confer(Lookout *lookout) {
    const double now = clock_seconds();
    const double gap = now - lookout->last_look;
    lookout->last_look = now;
    lookout->longest_gap = fmax(lookout->longest_gap, gap);
    enum { SIGNAL, STOP, TIME, SAVE, HASTE, VOTES };
    int64_t votes[VOTES] = {
        [SIGNAL] = lookout->limits.signal ? *lookout->limits.signal : 0,
        [STOP] = finds_stop_file(lookout, now),
        [TIME] = is_out_of_time(lookout, now),
        [SAVE] = lookout->save_every > 0 && now - lookout->last_save >= lookout->save_every,
        [HASTE] = -(int64_t)fmax((double)lookout->stride * fmin(LOOK_EVERY / gap, 2), 1),
    };
    team_reduce(lookout->team, REDUCE_MAX, votes, VOTES);
    lookout->stride = lookout->countdown = -votes[HASTE] < INT32_MAX ? -votes[HASTE] : INT32_MAX;
    const char *stop = votes[SIGNAL] ? signal_name(votes[SIGNAL])
                       : votes[STOP] ? "the stop file"
                       : votes[TIME] ? "the time limit"
                                     : NULL;
    return (Verdict){true, stop, votes[SAVE] || stop};
}

Verdict lookout_step(Lookout *lookout) {
    return --lookout->countdown > 0 ? (Verdict){0} : confer(lookout);
}

Verdict lookout_now(Lookout *lookout) {
    const Verdict verdict = confer(lookout);
    lookout->stride = lookout->countdown = 1;
    return verdict;
}

void lookout_saved(Lookout *lookout, double began) {
    lookout->last_save = clock_seconds();
    lookout->save_seconds = lookout->last_save - began;
    lookout->last_look += lookout->save_seconds;
}
