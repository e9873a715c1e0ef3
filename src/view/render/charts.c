#include "view/render/charts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/vec3.h"
#include "hunt/pod_keys.h"
#include "view/stage/cast.h"

#define PANEL_WIDTH 235.0
#define PANEL_HEIGHT 155.0

enum { MOST_MEASURES = 80 };

Rect panel_box(size_t index) {
    const size_t row = index / PANELS_IN_ROW;
    return (Rect){60 + PANEL_WIDTH * (double)(index % PANELS_IN_ROW),
                  12 + PANEL_HEIGHT * (double)row, PANEL_WIDTH - 72, PANEL_HEIGHT - 46};
}

Picture picture_of_panels(size_t count, void (*draw)(cairo_t *, const void *),
                          const void *subject) {
    return (Picture){PANEL_WIDTH * fmin((double)count, PANELS_IN_ROW),
                     PANEL_HEIGHT * ceil((double)count / PANELS_IN_ROW), draw, subject};
}

Scale scale_of(const Quantity *series, bool logarithmic) {
    const size_t labels = series->labels.count;
    return labels > 0 && series->low >= 0 && series->high < (double)labels
               ? (Scale){series->name,         -0.5,  (double)labels - 0.5, false,
                         series->labels.items, labels}
               : scale_over(series->name, series->low, series->high, logarithmic);
}

typedef struct {
    const Quantity *time;
    const char *time_label;
    LIST(const Quantity *) shown;
} Curves;

static void draw_curves(cairo_t *pen, const void *subject) {
    const Curves *curves = subject;
    for (size_t i = 0; i < curves->shown.count; i++) {
        const Quantity *series = curves->shown.items[i];
        const Plot plot = {panel_box(i),
                           {curves->time_label, curves->time->low, curves->time->high},
                           scale_of(series, false)};
        for (size_t row = 0; row < series->values.count; row++) {
            if (!isnan(series->values.items[row])) {
                cairo_line_to(pen, plot_x(&plot, curves->time->values.items[row]),
                              plot_y(&plot, series->values.items[row]));
            }
        }
        pen_colour(pen, category_colour(0));
        cairo_set_line_width(pen, 1.3);
        cairo_stroke(pen);
        cairo_set_line_width(pen, 0.7);
        plot_axes(pen, &plot);
    }
}

void chart_measures(Page *report, const Tabulation *metrics, const char *time_label) {
    Curves curves = {table_column(metrics, "time"), time_label};
    for (size_t i = 0; curves.time && quantity_varies(curves.time) && i < metrics->columns.count;
         i++) {
        const Quantity *series = &metrics->columns.items[i];
        if (series != curves.time && quantity_varies(series) &&
            strncmp(series->name, "whale_", 6) != 0 && curves.shown.count < MOST_MEASURES) {
            LIST_PUSH(curves.shown, series);
        }
    }
    if (curves.shown.count > 0) {
        const Picture picture = picture_of_panels(curves.shown.count, draw_curves, &curves);
        report_element(report, "h2", "Measures");
        report_figure(report, &picture, "measures", "The measures that change, against time");
    }
    free(curves.shown.items);
}

// A lane for the pod, and one for each whale.
typedef struct {
    const Quantity *time, *event, *whale;
    double end;
    size_t lanes;
} Timeline;

// What each event begins; NULL for a gap.
static const struct {
    const char *event, *doing;
} spells[] = {{"approach", "approach"}, {"curtain", "curtain"},
              {"net_started", "net"},   {"net_complete", "herding"},
              {"attack", "attack"},     {"circling", "circling"},
              {"lunge", "lunge"},       {"mouth_open", "mouth open"},
              {"rest", NULL},           {"search", NULL},
              {"mouth_shut", NULL}};

static size_t spell_of(const Timeline *timeline, size_t row) {
    const double label = timeline->event->values.items[row];
    size_t spell =
        label >= 0 && label < (double)timeline->event->labels.count ? 0 : COUNT_OF(spells);
    while (spell < COUNT_OF(spells) &&
           strcmp(spells[spell].event, timeline->event->labels.items[(size_t)label]) != 0) {
        spell++;
    }
    return spell;
}

static void draw_timeline(cairo_t *pen, const void *subject) {
    const Timeline *timeline = subject;
    const Plot plot = {{60, 26, 860, 15.0 * (double)timeline->lanes},
                       {"time (s)", 0, timeline->end},
                       {"", 0, 1, .bare = true}};
    double ends[MAX_WHALES + 1];
    for (size_t lane = 0; lane < timeline->lanes; lane++) {
        ends[lane] = timeline->end;
        pen_colour(pen, INK);
        pen_text(pen, 55, 33.5 + 15.0 * (double)lane, 1, lane ? "whale %zu" : "pod", lane - 1);
    }
    for (size_t row = timeline->time->values.count; row-- > 0;) {
        const size_t lane =
            (size_t)clamp(timeline->whale->values.items[row] + 1, 0, (double)timeline->lanes - 1);
        const size_t spell = spell_of(timeline, row);
        const double x = plot_x(&plot, timeline->time->values.items[row]);
        if (spell < COUNT_OF(spells) && spells[spell].doing) {
            pen_fill_box(pen,
                         (Rect){x, 28 + 15.0 * (double)lane, plot_x(&plot, ends[lane]) - x, 11},
                         category_colour((int)spell));
        }
        ends[lane] = spell < COUNT_OF(spells) ? timeline->time->values.items[row] : ends[lane];
    }
    plot_axes(pen, &plot);
    double x = plot.box.x;
    for (int spell = 0; spells[spell].doing; spell++) {
        pen_fill_box(pen, (Rect){x, 10.5, 7, 7}, category_colour(spell));
        pen_colour(pen, INK);
        x += 24 + pen_text(pen, x + 10, 14, 0, "%s", spells[spell].doing);
    }
}

void chart_timeline(Page *report, const Tabulation *events, double end) {
    Timeline timeline = {table_column(events, "time"), table_column(events, "event"),
                         table_column(events, "whale")};
    if (timeline.time && timeline.event && timeline.whale && events->rows > 0) {
        timeline.end = fmax(fmax(end, timeline.time->high), 1e-9);
        timeline.lanes = (size_t)clamp(timeline.whale->high + 2, 1, MAX_WHALES + 1);
        report_element(report, "h2", "The hunt");
        report_figure(report,
                      &(Picture){940, 62 + 15.0 * (double)timeline.lanes, draw_timeline, &timeline},
                      "timeline", "What the pod and each whale did when");
    }
}

static void draw_phases(cairo_t *pen, const void *subject) {
    json_t *phases = *(json_t *const *)subject;
    const char *name = NULL;
    json_t *seconds = NULL;
    Plot plot = {{70, 8, 400, 16.0 * (double)json_object_size(phases)},
                 {"seconds", 0, 1e-6},
                 {"", 0, 1, .bare = true}};
    json_object_foreach(phases, name, seconds) {
        plot.x.high = fmax(plot.x.high, 1.05 * json_number_value(seconds));
    }
    double y = plot.box.y;
    json_object_foreach(phases, name, seconds) {
        pen_fill_box(
            pen,
            (Rect){plot.box.x, y + 3, plot_x(&plot, json_number_value(seconds)) - plot.box.x, 10},
            category_colour(0));
        pen_colour(pen, INK);
        pen_text(pen, plot.box.x - 5, y + 8, 1, "%s", name);
        y += 16;
    }
    plot_axes(pen, &plot);
}

void chart_phases(Page *report, json_t *phases) {
    if (json_object_size(phases) > 0) {
        report_figure(
            report,
            &(Picture){490, 42 + 16.0 * (double)json_object_size(phases), draw_phases, &phases},
            NULL, "The time in each phase of the steps");
    }
}
