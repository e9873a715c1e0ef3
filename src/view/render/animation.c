#include "view/render/sections.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "view/render/frame.h"

#define ANIMATION_BYTES 3.2e6
#define TITLE_HEIGHT 14.0

// The last frame stays for PAUSE more frames' time before the animation starts again.
enum { FEWEST_FRAMES = 8, MOST_FRAMES = 60, PAUSE = 4, COLOURS = 96 };

// One moment of each run, ready to be drawn. It must not be moved.
typedef struct {
    const RunSet *set;
    Scene scenes[MOST_RUNS];
    DisplayList lists[MOST_RUNS];
    Picture pictures[MOST_RUNS]; // empty for a run with no snapshot
} OpenMoment;

// Close it even after a failure.
static bool moment_open(OpenMoment *shown, const RunSet *set, Moment moment, Error *error) {
    *shown = (OpenMoment){set};
    for (size_t i = 0; i < set->count; i++) {
        const SavedRun *run = &set->runs[i];
        if (moment.snapshots[i] == NO_SNAPSHOT) {
            continue;
        }
        if (!saved_run_read(run, moment.snapshots[i], &shown->scenes[i], error)) {
            return false;
        }
        shown->lists[i] = drawing_list(run->drawing, &run->framing, &shown->scenes[i]);
        shown->pictures[i] = frame_of(&shown->lists[i]);
    }
    return true;
}

static void moment_close(OpenMoment *shown) {
    for (size_t i = 0; i < MOST_RUNS; i++) {
        display_list_release(&shown->lists[i]);
        scene_release(&shown->scenes[i]);
    }
}

static void draw_side_by_side(cairo_t *pen, const void *subject) {
    const OpenMoment *shown = subject;
    cairo_translate(pen, 0, TITLE_HEIGHT);
    for (size_t i = 0; i < MOST_RUNS; i++) {
        const Picture *picture = &shown->pictures[i];
        if (picture->draw) {
            pen_colour(pen, INK);
            pen_label(pen, picture->width / 2, -4, picture->width, false, shown->set->titles[i]);
            picture->draw(pen, picture->subject);
            cairo_translate(pen, picture->width, 0);
        }
    }
}

static Picture picture_of(const OpenMoment *shown) {
    const Picture *sides = shown->pictures;
    return shown->set->count == 1 ? sides[0]
                                  : (Picture){sides[0].width + sides[1].width,
                                              TITLE_HEIGHT + fmax(sides[0].height, sides[1].height),
                                              draw_side_by_side, shown};
}

// Returns false if the snapshot cannot be read.
static bool save_frame(HtmlReport *report, const RunSet *set, Moment moment, int64_t number) {
    OpenMoment shown;
    Error error;
    const bool is_read = moment_open(&shown, set, moment, &error);
    const Picture picture = picture_of(&shown);
    SCOPED char *stem = format_string("%06" PRId64, number);
    if (!is_read) {
        fprintf(stderr, "baitball: warning: %s\n", error.message);
    } else if (!picture_save(&picture, report->options.format, report->folder, stem, &error)) {
#pragma omp critical
        {
            report->failed = true;
            report->error = error;
        }
    }
    moment_close(&shown);
    return is_read;
}

// A run's frames have the numbers of its snapshots, and a pair's are counted.
void save_frames(HtmlReport *report, const RunSet *set, SnapshotNumbers *saved) {
    SCOPED const Moments moments = moments_of(set, (size_t)report->options.frames);
    int64_t *numbers = LIST_RESERVE(*saved, moments.count);
#pragma omp parallel for schedule(dynamic)
    for (size_t i = 0; i < moments.count; i++) {
        const Moment moment = moments.items[i];
        const int64_t number =
            set->count == 1 ? set->runs->numbers.items[moment.snapshots[0]] : (int64_t)i;
        numbers[i] = save_frame(report, set, moment, number) ? number : UNSET;
    }
    for (size_t i = 0; i < moments.count; i++) {
        numbers[saved->count] = numbers[i];
        saved->count += numbers[i] != UNSET;
    }
}

typedef struct {
    Text png; // empty if there is no picture
    double width, time;
} Still;

typedef struct {
    Still sides[MOST_RUNS];
    size_t bytes; // 0 if a snapshot cannot be read
} AnimationFrame;

static AnimationFrame encode_frame(const RunSet *set, Moment moment) {
    AnimationFrame frame = {0};
    OpenMoment shown;
    const bool is_read = moment_open(&shown, set, moment, &(Error){0});
    for (size_t i = 0; is_read && i < set->count; i++) {
        Still *still = &frame.sides[i];
        *still = (Still){.width = shown.pictures[i].width, .time = shown.scenes[i].time};
        if (shown.pictures[i].draw) {
            picture_compact(&shown.pictures[i], 1, COLOURS, &still->png);
        }
        frame.bytes += still->png.length;
    }
    moment_close(&shown);
    return frame;
}

static void frame_release(AnimationFrame *frame) {
    text_release(&frame->sides[0].png);
    text_release(&frame->sides[1].png);
}

// As many as fit in ANIMATION_BYTES, if they are like the middle one.
static Moments choose_moments(const RunSet *set, int64_t asked) {
    const double most = clamp((double)asked, FEWEST_FRAMES, MOST_FRAMES);
    Moments moments = moments_of(set, (size_t)most);
    if (moments.count > FEWEST_FRAMES) {
        AnimationFrame sample = encode_frame(set, moments.items[moments.count / 2]);
        const double fitting = ANIMATION_BYTES / fmax((double)sample.bytes, 1);
        frame_release(&sample);
        free(moments.items);
        moments = moments_of(set, (size_t)clamp(fitting, FEWEST_FRAMES, most));
    }
    return moments;
}

// A radio button, which is the frame's place on the bar, and then what it shows.
static void add_frame(HtmlReport *report, const RunSet *set, const AnimationFrame *frame,
                      size_t number) {
    Text *html = &report->html;
    text_add(html,
             "<input type=\"radio\" name=\"frame\" aria-label=\"Frame %zu\" style=\"--at: %zu\">"
             "<div%s style=\"--at: %zu; --widest: %.0f\">",
             number + 1, number, set->count > 1 ? " class=\"sides\"" : "", number,
             fmax(frame->sides[0].width, frame->sides[1].width));
    for (size_t i = 0; i < set->count; i++) {
        const Still *still = &frame->sides[i];
        SCOPED char *description = format_string("The state at t = %.5g", still->time);
        text_add(html, "<div>");
        if (set->count > 1) {
            report_run_key(report, set, i);
        }
        if (still->png.length > 0) {
            report_png(report, &still->png, still->width, description);
        } else {
            report_paragraph(report, "There is no snapshot yet.");
        }
        text_add(html, "</div>");
    }
    text_add(html, "</div>\n");
}

static void add_film(HtmlReport *report, const RunSet *set, const AnimationFrame *frames,
                     size_t count) {
    // A frame outlasts its turn a little, under the next, so that rounding leaves no gap.
    const double turn = 100 / (double)(count + PAUSE);
    const double width =
        PAGE_ZOOM * (double)set->count * fmax(frames->sides[0].width, frames->sides[1].width);
    text_add(
        &report->html,
        "<style>@keyframes shown { 0%% { visibility: visible } %.3f%% { visibility: hidden } }\n"
        "@keyframes marked { 0%% { background: #3b6fb0 } %.3f%% { background: #dde3e9 } }"
        "</style>\n",
        1.2 * turn, turn);
    text_add(
        &report->html,
        "<div class=\"film\" style=\"--frames: %zu; --loop: calc(%zu * 0.2s); max-width: %.0fpx\">"
        "<input type=\"radio\" name=\"frame\" id=\"play\" checked>"
        "<label for=\"play\">Play</label>\n",
        count, count + PAUSE, width);
    for (size_t i = 0; i < count; i++) {
        add_frame(report, set, &frames[i], i);
    }
    text_add(&report->html, "</div>\n");
}

void report_animation(HtmlReport *report, const RunSet *set) {
    SCOPED const Moments moments = choose_moments(set, report->options.frames);
    SCOPED AnimationFrame *frames = allocate(moments.count + 1, sizeof *frames);
#pragma omp parallel for schedule(dynamic)
    for (size_t i = 0; i < moments.count; i++) {
        frames[i] = encode_frame(set, moments.items[i]);
    }
    size_t count = 0;
    for (size_t i = 0; i < moments.count; i++) {
        frames[count] = frames[i];
        count += frames[i].bytes > 0;
    }
    if (count > 0) {
        add_film(report, set, frames, count);
    } else {
        report_paragraph(report, "There is no snapshot yet.");
    }
    while (count > 0) {
        frame_release(&frames[--count]);
    }
}
