#include "view/render/sections.h"

#include <stdlib.h>
#include <string.h>

#include "view/render/charts.h"

#define KEY_HEIGHT 16.0

enum { MOST_MEASURES = 80 };

typedef struct {
    const RunSet *set;
    const CsvSeries *series[MOST_RUNS];
    Meaning meaning;
    double low, high;
} Panel;

typedef LIST(Panel) Panels;

Phrase time_label(const RunSet *set) {
    const char *unit = set->runs[0].history.time_unit;
    return axis_label("time",
                      strcmp(unit, set->runs[set->count - 1].history.time_unit) == 0 ? unit : "");
}

// Two runs are plotted from their own starts, since recorded tracks may begin at any time.
static double start_of(const RunSet *set, size_t which) {
    return set->count > 1 ? set->runs[which].history.time->low : 0;
}

static void draw_curve(cairo_t *pen, const Plot *plot, const Panel *panel, size_t which) {
    const CsvSeries *series = panel->series[which];
    const double *times = panel->set->runs[which].history.time->values.items;
    double y = (double)NAN;
    for (size_t row = 0; row < series->values.count; row++) {
        const double x = plot_x(plot, times[row] - start_of(panel->set, which));
        if (plot->y.names && !isnan(y)) { // a code holds until the next
            cairo_line_to(pen, x, y);
        }
        if (!isnan(series->values.items[row])) {
            y = plot_y(plot, series->values.items[row]);
            cairo_line_to(pen, x, y);
        }
    }
    pen_colour(pen, category_colour((int)which));
    cairo_set_line_width(pen, which == 0 && panel->set->count > 1 ? 2 : 1.3);
    cairo_stroke(pen);
    cairo_set_line_width(pen, 0.7);
}

static void draw_panel(cairo_t *pen, Rect box, const Panel *panel, const char *label) {
    const RunSet *set = panel->set;
    const Phrase time = time_label(set);
    Plot plot = {
        box, {time.chars, HUGE_VAL, -HUGE_VAL}, scale_over(label, panel->low, panel->high, false)};
    for (size_t i = 0; i < set->count; i++) {
        plot.x.low = fmin(plot.x.low, set->runs[i].history.time->low - start_of(set, i));
        plot.x.high = fmax(plot.x.high, set->runs[i].history.time->high - start_of(set, i));
    }
    char *names[MOST_LABELS];
    const size_t codes = json_array_size(panel->meaning.labels);
    size_t count = 0;
    for (; count < codes && count < MOST_LABELS; count++) {
        const char *name = json_string_value(json_array_get(panel->meaning.labels, count));
        names[count] = copy_string(name ? name : "");
    }
    if (count > 0 && panel->low >= 0 && panel->high < (double)count) {
        plot.y = (Scale){label, -0.5, (double)count - 0.5, false, names, count};
        plot.box.x += 22; // for the names
        plot.box.width -= 22;
    }
    for (size_t i = 0; i < set->count; i++) {
        draw_curve(pen, &plot, panel, i);
    }
    plot_axes(pen, &plot);
    while (count > 0) {
        free(names[--count]);
    }
}

// On the page, the caption has the name.
static void draw_alone(cairo_t *pen, const void *subject) {
    const Panel *panel = subject;
    draw_panel(pen, panel_box(0), panel, readable_unit(panel->meaning.unit).chars);
}

static void draw_all(cairo_t *pen, const void *subject) {
    const Panels *panels = subject;
    const RunSet *set = panels->items->set;
    if (set->count > 1) {
        draw_legend_entry(pen, draw_legend_entry(pen, panel_box(0).x, 0, set->titles[0]), 1,
                          set->titles[1]);
        cairo_translate(pen, 0, KEY_HEIGHT);
    }
    for (size_t i = 0; i < panels->count; i++) {
        const Panel *panel = &panels->items[i];
        draw_panel(pen, panel_box(i), panel,
                   axis_label(panel->series[0]->name, panel->meaning.unit).chars);
    }
}

// Returns false unless the second run has the measure too, and not in another unit.
static bool add_second(Panel *panel) {
    const RunHistory *second = &panel->set->runs[1].history;
    SCOPED char *name = run_set_counterpart(panel->set, 0, panel->series[0]->name);
    const CsvSeries *series = panel->series[1] = history_series(second, "", name);
    const char *unit = meaning_of(second->meanings, name).unit;
    if (!series || (*unit && *panel->meaning.unit && strcmp(unit, panel->meaning.unit) != 0)) {
        return false;
    }
    panel->low = fmin(panel->low, series->low);
    panel->high = fmax(panel->high, series->high);
    return true;
}

static Panels panels_of(const RunSet *set) {
    const SavedRun *first = set->runs;
    const CsvSeries *times[] = {first->history.time, set->runs[set->count - 1].history.time};
    const bool time_passes =
        times[0] && times[1] && (series_varies(times[0]) || series_varies(times[1]));
    Panels panels = {0};
    for (size_t i = 0; time_passes && i < first->history.metrics.columns.count; i++) {
        const CsvSeries *series = &first->history.metrics.columns.items[i];
        Panel panel = {set,
                       {series},
                       meaning_of(first->history.meanings, series->name),
                       series->low,
                       series->high};
        if (series != times[0] && drawing_individual(first->drawing, series->name) < 0 &&
            (set->count == 1 || add_second(&panel)) && panels.count < MOST_MEASURES &&
            series_varies(&(CsvSeries){.low = panel.low, .high = panel.high})) {
            LIST_PUSH(panels, panel);
        }
    }
    return panels;
}

static void add_panel(HtmlReport *report, const Panel *panel) {
    const Picture picture = picture_of_panels(1, draw_alone, panel);
    text_add(&report->html, "<figure>");
    report_figure(report, &picture, NULL, panel->series[0]->name);
    text_add(&report->html, "<figcaption>");
    report_element(report, "b", panel->series[0]->name);
    report_element(report, "span", panel->meaning.text);
    text_add(&report->html, "</figcaption></figure>\n");
}

void chart_measures(HtmlReport *report, const RunSet *set) {
    SCOPED const Panels panels = panels_of(set);
    if (panels.count == 0) {
        return;
    }
    // The curves are what two runs are compared by, so they are not folded away at first.
    text_add(&report->html, "<details%s><summary>%s over time</summary><p>",
             set->count > 1 ? " open" : "", set->count > 1 ? "Shared measures" : "Measures");
    for (size_t i = 0; set->count > 1 && i < set->count; i++) {
        report_run_key(report, set, i);
    }
    text_add(&report->html, "</p><div class=\"panels\">");
    for (size_t i = 0; i < panels.count; i++) {
        add_panel(report, &panels.items[i]);
    }
    text_add(&report->html, "</div>");
    report_end_fold(report);
    Picture all = picture_of_panels(panels.count, draw_all, &panels);
    all.height += set->count > 1 ? KEY_HEIGHT : 0;
    report_save_figure(report, &all, "measures");
}
