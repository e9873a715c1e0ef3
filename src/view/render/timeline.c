// Draws a bar from each event that begins a phase to the next event of its row that ends one.
#include "view/render/sections.h"

#include <string.h>

#include "store/csv_table.h"
#include "view/render/charts.h"

enum { MOST_EVENTS = 100000 };

typedef struct {
    const TimelineChart *chart;
    const CsvSeries *time, *event, *member;
    const char *time_label;
    double end, axis_end; // the second may be that of a longer run
    size_t lanes;         // the group's, and then one for each member
} Timeline;

// NULL for an event that neither begins nor ends a phase.
static const TimelinePhase *phase_of(const Timeline *timeline, size_t row) {
    const TimelineChart *chart = timeline->chart;
    for (size_t i = 0; i < chart->phase_count; i++) {
        if (strcmp(chart->phases[i].event, series_label(timeline->event, row)) == 0) {
            return &chart->phases[i];
        }
    }
    return NULL;
}

static void draw_legend(cairo_t *pen, const TimelineChart *chart, double x) {
    for (size_t i = 0; i < chart->phase_count && chart->phases[i].phase; i++) {
        x = draw_legend_entry(pen, x, (int)i, chart->phases[i].phase);
    }
}

static void draw_timeline(cairo_t *pen, const void *subject) {
    const Timeline *timeline = subject;
    const TimelineChart *chart = timeline->chart;
    const Plot plot = {{60, 26, 860, 15.0 * (double)timeline->lanes},
                       {timeline->time_label, 0, timeline->axis_end},
                       {"", 0, 1, .bare = true}};
    SCOPED double *ends = allocate(timeline->lanes, sizeof *ends);
    pen_colour(pen, INK);
    pen_text(pen, 55, 33.5, 1, "%s", chart->group);
    ends[0] = timeline->end;
    for (size_t lane = 1; lane < timeline->lanes; lane++) {
        pen_text(pen, 55, 33.5 + 15.0 * (double)lane, 1, "%s %zu", chart->member, lane - 1);
        ends[lane] = timeline->end;
    }
    // The log is read backwards, so that the end of each bar is known when its start is met.
    for (size_t row = timeline->time->values.count; row-- > 0;) {
        const size_t lane =
            (size_t)clamp(timeline->member->values.items[row] + 1, 0, (double)timeline->lanes - 1);
        const TimelinePhase *phase = phase_of(timeline, row);
        const double x = plot_x(&plot, timeline->time->values.items[row]);
        if (phase && phase->phase) {
            pen_fill_box(pen,
                         (Rect){x, 28 + 15.0 * (double)lane, plot_x(&plot, ends[lane]) - x, 11},
                         category_colour((int)(phase - chart->phases)));
        }
        ends[lane] = phase ? timeline->time->values.items[row] : ends[lane];
    }
    plot_axes(pen, &plot);
    draw_legend(pen, chart, plot.box.x);
}

// Returns false, having added nothing, if the run has no events.
static bool add_timeline(HtmlReport *report, const RunSet *set, size_t which, bool is_first) {
    const TimelineChart *chart = set->runs[which].drawing->timeline;
    const Phrase label = time_label(set);
    CsvTable events = csv_table_read(set->runs[which].folder, chart->file, MOST_EVENTS, NULL);
    Timeline timeline = {chart, csv_table_column(&events, "time"),
                         csv_table_column(&events, "event"),
                         csv_table_column(&events, chart->member), label.chars};
    const bool has_events = timeline.time && timeline.event && timeline.member && events.rows > 0;
    if (has_events) {
        timeline.end = fmax(fmax(set->runs[which].history.reached, timeline.time->high), 1e-9);
        timeline.axis_end = fmax(timeline.end, set->runs[set->count - 1 - which].history.reached);
        timeline.lanes =
            (size_t)clamp(timeline.member->high + 2, 1, (double)chart->most_members + 1);
        if (is_first) {
            report_fold(report, chart->title);
        }
        if (set->count > 1) {
            report_element(report, "h3", set->titles[which]);
        }
        report_figure(report,
                      &(Picture){940, 62 + 15.0 * (double)timeline.lanes, draw_timeline, &timeline},
                      which == 0 ? "timeline" : "timeline_2", chart->description);
    }
    csv_table_release(&events);
    return has_events;
}

void chart_timelines(HtmlReport *report, const RunSet *set) {
    bool has_any = false;
    for (size_t i = 0; i < set->count; i++) {
        has_any |= set->runs[i].drawing->timeline && add_timeline(report, set, i, !has_any);
    }
    if (has_any) {
        report_end_fold(report);
    }
}
