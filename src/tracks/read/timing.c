#include "tracks/read/recording.h"

#include <stdlib.h>

#include "base/sort.h"

// In frames: how far a time may be from an even grid, for rounding and a camera's jitter.
#define MOST_JITTER 0.35

// The distinct times, in order. The caller frees them.
static double *sorted_times(const Recording *recording, size_t *count) {
    double *times = allocate(recording->moments.count, sizeof *times);
    for (size_t i = 0; i < recording->moments.count; i++) {
        times[i] = recording->moments.items[i].time;
    }
    qsort(times, recording->moments.count, sizeof *times, compare_reals);
    *count = 1;
    for (size_t i = 1; i < recording->moments.count; i++) {
        times[*count] = times[i];
        *count += times[i] > times[*count - 1];
    }
    return times;
}

// The mean of the intervals that are near their median, and so span one frame.
static double usual_interval(const double *times, size_t count) {
    SCOPED double *intervals = allocate(count, sizeof *intervals);
    for (size_t i = 1; i < count; i++) {
        intervals[i - 1] = times[i] - times[i - 1];
    }
    qsort(intervals, count - 1, sizeof *intervals, compare_reals);
    const double median = intervals[(count - 2) / 2];
    double sum = 0;
    double taken = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        if (fabs(intervals[i] - median) <= MOST_JITTER * median) {
            sum += intervals[i];
            taken++;
        }
    }
    return sum / taken;
}

// Each interval is rounded to whole frames by itself, so that no error in the rate adds up.
static bool frames_from_times(Recording *recording, Error *error) {
    size_t count = 0;
    SCOPED double *times = sorted_times(recording, &count);
    SCOPED double *frames = allocate(count, sizeof *frames);
    const double interval = count > 1 ? usual_interval(times, count) : 1;
    bool ok = true;
    for (size_t i = 1; ok && i < count; i++) {
        const double span = (times[i] - times[i - 1]) / interval;
        frames[i] = frames[i - 1] + round(span);
        ok = (round(span) >= 1 && fabs(span - round(span)) <= MOST_JITTER) ||
             FAIL_INPUT(error,
                        "the times %.9g and %.9g are not whole frames of %.3g s apart; add a "
                        "column 'frame', or resample the tracks at even times",
                        times[i - 1], times[i], interval);
    }
    for (size_t i = 0; ok && i < recording->moments.count; i++) {
        FrameStamp *moment = &recording->moments.items[i];
        const double *found = bsearch(&moment->time, times, count, sizeof *times, compare_reals);
        INVARIANT(found);
        moment->frame = frames[found - times];
    }
    return ok;
}

// Times are written with few digits, so a rate that they cannot tell from a whole number is that.
static double implied_rate(FrameStamp first, FrameStamp last) {
    const double frames = last.frame - first.frame;
    const double rate = frames / (last.time - first.time);
    const double miss = fabs(rate - round(rate)) / rate;
    return !(rate > 0 && isfinite(rate))         ? 0
           : miss < 5e-4 && miss * frames < 0.05 ? round(rate)
                                                 : rate;
}

static void warn_of_uneven_times(Recording *recording, FrameStamp first, double rate) {
    double worst = 0;
    for (size_t i = 0; rate > 0 && i < recording->moments.count; i++) {
        const FrameStamp *moment = &recording->moments.items[i];
        worst =
            fmax(worst, fabs((moment->time - first.time) * rate - (moment->frame - first.frame)));
    }
    if (worst > 1) {
        text_add(&recording->warnings,
                 "%s: frames are taken to be evenly spaced, but its times are up to %.3g frames "
                 "from that\n",
                 recording->path, worst);
    }
}

bool number_frames(Recording *recording, Portion *frames, double *rate, Error *error) {
    const FrameStamp *moments = recording->moments.items;
    bool all_framed = true;
    bool all_timed = true;
    for (size_t i = 0; i < recording->moments.count; i++) {
        all_framed &= !isnan(moments[i].frame);
        all_timed &= !isnan(moments[i].time);
    }
    if (!all_framed && !all_timed) {
        return FAIL_INPUT(error, "some positions have only a frame, and others only a time; give "
                                 "them all the same");
    }
    if (!all_framed && !frames_from_times(recording, error)) {
        return false;
    }
    FrameStamp first = moments[0];
    FrameStamp last = moments[0];
    for (size_t i = 0; i < recording->moments.count; i++) {
        first = moments[i].frame < first.frame ? moments[i] : first;
        last = moments[i].frame > last.frame ? moments[i] : last;
    }
    if (last.frame - first.frame >= MAX_FRAMES) {
        return FAIL_INPUT(error,
                          "its frames run from %.15g to %.15g, past the limit of %d; number them "
                          "in steps of 1, or cut the recording into parts",
                          first.frame, last.frame, MAX_FRAMES);
    }
    *frames = (Portion){(int64_t)first.frame, (int64_t)last.frame + 1};
    *rate = implied_rate(first, last);
    warn_of_uneven_times(recording, first, *rate);
    return true;
}
