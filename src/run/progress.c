#include "run/progress.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/vec3.h"

// A log's lines thin out as the run goes on, so that weeks of it stay readable.
static double interval(const Progress *progress, double elapsed) {
    return progress->on_terminal ? 0.2 : clamp(elapsed / 4, 5, 600);
}

Progress progress_start(FILE *stream, double duration, double now) {
    Progress progress = {.stream = stream,
                         .on_terminal = stream && isatty(fileno(stream)),
                         .duration = duration,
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

void progress_update(Progress *progress, double time, double now) {
    if (!progress->stream || now < progress->due || time <= progress->from) {
        return;
    }
    const double elapsed = now - progress->started;
    const double done = fmin(time / progress->duration, 1);
    fprintf(progress->stream, "%s%3.0f%%  t = %.6g of %.6g  %s elapsed, %s remaining%s",
            progress->on_terminal ? "\r" : "", floor(100 * done), time, progress->duration,
            clock_face(elapsed).chars, clock_face(remaining(progress, time, now)).chars,
            progress->on_terminal ? "\033[K" : "\n");
    fflush(progress->stream);
    progress->line_is_open = progress->on_terminal;
    progress->due = now + interval(progress, elapsed);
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
