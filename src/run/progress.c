#include "run/progress.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/maths/vec3.h"

// A log's lines thin out as the run goes on, so that weeks of it stay readable.
static double interval(const Progress *progress, double elapsed) {
    return progress->on_terminal ? 0.2 : clamp(elapsed / 4, 5, 600);
}

Progress progress_start(FILE *stream, double duration, double now) {
    Progress progress = {.stream = stream,
                         .on_terminal = stream && isatty(fileno(stream)),
                         .duration = duration,
                         .about = "",
                         .started = now};
    progress.due = now + interval(&progress, 0);
    return progress;
}

ShortText clock_face(double seconds) {
    const long whole = lround(clamp(seconds, 0, 1e9));
    ShortText text;
    snprintf(text.chars, sizeof text.chars, "%ld:%02ld:%02ld", whole / 3600, whole / 60 % 60,
             whole % 60);
    return text;
}

static double remaining(const Progress *progress, double time, double now) {
    return (now - progress->started) * fmax(progress->duration - time, 0) / (time - progress->from);
}

ShortText progress_news(const Progress *progress, double time, double now) {
    ShortText text;
    snprintf(text.chars, sizeof text.chars, "%.9g %.6g", time, remaining(progress, time, now));
    return text;
}

void progress_show(Progress *progress, double done, const char *state, double left, double now) {
    if (!progress->stream || now < progress->due) {
        return;
    }
    const double elapsed = now - progress->started;
    fprintf(progress->stream, "%s%3.0f%%  %s  %s elapsed, %s remaining%s",
            progress->on_terminal ? "\r" : "", floor(100 * fmin(done, 1)), state,
            clock_face(elapsed).chars, clock_face(left).chars,
            progress->on_terminal ? "\033[K" : "\n");
    fflush(progress->stream);
    progress->line_is_open = progress->on_terminal;
    progress->due = now + interval(progress, elapsed);
}

void progress_update(Progress *progress, double time, double now) {
    if (time > progress->from) {
        char state[64];
        snprintf(state, sizeof state, "t = %.6g of %s%.6g", time, progress->about,
                 progress->duration);
        progress_show(progress, time / progress->duration, state, remaining(progress, time, now),
                      now);
    }
}

void progress_finish(Progress *progress) {
    if (progress->line_is_open) {
        fputs("\r\033[K", progress->stream);
        progress->line_is_open = false;
    }
}

void print_warnings(FILE *stream, const char *lines) {
    for (size_t length = 0; stream && *lines; lines += length) {
        length = strcspn(lines, "\n") + 1;
        fprintf(stream, "baitball: warning: %.*s", (int)length, lines);
    }
}
