#include "run/stop.h"

#include <math.h>

#include "base/clock.h"

#define LOOK_EVERY 0.05      // s
#define CHECK_FILE_EVERY 0.5 // s; a cluster's file system is shared
#define SLOW_DISK 50e6       // bytes per second, assumed until a checkpoint has been timed
#define EXIT_SECONDS 0.5     // for the summary, and for MPI to start and to shut down

StopCheck stop_check_new(const Team *team, Limits limits, const char *folder, const Setup *setup) {
    // A checkpoint holds under half of the memory that a model works in.
    const double bytes = setup->model->footprint(&setup->scenario, 1).bytes / 2;
    const double save_every = setup->output->checkpoint_wall_seconds;
    const double now = clock_seconds();
    return (StopCheck){team,
                       limits,
                       folder,
                       save_every,
                       bytes / SLOW_DISK,
                       .last_look = now,
                       .last_save = now,
                       .last_file_check = now,
                       .stride = 1,
                       .countdown = 1};
}

static bool finds_stop_file(StopCheck *check, double now) {
    if (!check->folder || !team_is_root(check->team) ||
        now - check->last_file_check < CHECK_FILE_EVERY) {
        return false;
    }
    check->last_file_check = now;
    return stop_file_exists(check->folder);
}

// There must be time to reach the next look and then to save, even if both take twice as long as
// ever.
static bool is_out_of_time(const StopCheck *check, double now) {
    return now + 2 * (check->longest_gap + check->save_seconds) + EXIT_SECONDS >
           check->limits.deadline;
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

static StopDecision agree_on_stop(StopCheck *check) {
    const double now = clock_seconds();
    const double gap = now - check->last_look;
    check->last_look = now;
    check->longest_gap = fmax(check->longest_gap, gap);
    enum { SIGNAL, STOP, TIME, SAVE, HASTE, VOTES };
    int64_t votes[VOTES] = {
        [SIGNAL] = check->limits.signal ? *check->limits.signal : 0,
        [STOP] = finds_stop_file(check, now),
        [TIME] = is_out_of_time(check, now),
        [SAVE] = check->save_every > 0 && now - check->last_save >= check->save_every,
        [HASTE] = -(int64_t)fmax((double)check->stride * fmin(LOOK_EVERY / gap, 2), 1),
    };
    team_reduce(check->team, REDUCE_MAX, votes, VOTES);
    check->stride = check->countdown = -votes[HASTE] < INT32_MAX ? -votes[HASTE] : INT32_MAX;
    const char *stop = votes[SIGNAL] ? signal_name(votes[SIGNAL])
                       : votes[STOP] ? "the stop file"
                       : votes[TIME] ? "the time limit"
                                     : NULL;
    return (StopDecision){true, stop, votes[SAVE] || stop};
}

StopDecision stop_check_step(StopCheck *check) {
    return --check->countdown > 0 ? (StopDecision){0} : agree_on_stop(check);
}

StopDecision stop_check_now(StopCheck *check) {
    const StopDecision decision = agree_on_stop(check);
    check->stride = check->countdown = 1;
    return decision;
}

void stop_check_saved(StopCheck *check, double began) {
    check->last_save = clock_seconds();
    check->save_seconds = check->last_save - began;
    check->last_look += check->save_seconds;
}
