// Bins a sweep's cases along each axis, and draws the mean result in each bin.
#include "view/render/charts.h"

#include <gsl/gsl_cdf.h>
#include <stdlib.h>

#include "base/vec3.h"
#include "run/meanings.h"

enum { MOST_LEVELS = MOST_LABELS, FEW_LEVELS = 16, BINS = 8, MOST_DOTS = 1200 };

typedef struct {
    double count, mean, squares; // `squares` sums squared deviations, by Welford's method
} RunningMoments;

// An axis has a bin for each of its values if they are few, and otherwise even bins.
typedef struct {
    const CsvSeries *axis;
    Phrase label;
    Scale scale;
    size_t count;
    double levels[MOST_LEVELS];
    RunningMoments moments[MOST_LEVELS];
    double explained; // the sum of squares between its levels
} AxisBins;

typedef struct {
    const CsvSeries *result;
    size_t count;
    AxisBins *axes;
    const AxisBins *best[2];
    Phrase label; // of the result
} Responses;

static void moments_add(RunningMoments *moments, double value) {
    const double before = moments->mean;
    moments->mean += (value - before) / ++moments->count;
    moments->squares += (value - before) * (value - moments->mean);
}

static size_t level_of(const AxisBins *bins, double value) {
    size_t level = 0;
    while (level + 1 < bins->count &&
           value > (bins->scale.logarithmic
                        ? sqrt(bins->levels[level] * bins->levels[level + 1])
                        : (bins->levels[level] + bins->levels[level + 1]) / 2)) {
        level++;
    }
    return level;
}

static void choose_levels(AxisBins *bins) {
    const CsvSeries *axis = bins->axis;
    const size_t most = axis->labels.count > 0 ? MOST_LEVELS : FEW_LEVELS;
    for (double next = axis->low; isfinite(next) && bins->count < most;) {
        const double level = bins->levels[bins->count++] = next;
        next = HUGE_VAL;
        for (size_t row = 0; row < axis->values.count; row++) {
            next = axis->values.items[row] > level ? fmin(next, axis->values.items[row]) : next;
        }
    }
    if (bins->count == FEW_LEVELS && bins->levels[FEW_LEVELS - 1] < axis->high) {
        const Scale whole = {"", axis->low, axis->high, bins->scale.logarithmic};
        for (bins->count = 0; bins->count < BINS; bins->count++) {
            bins->levels[bins->count] = scale_value(&whole, ((double)bins->count + 0.5) / BINS);
        }
    }
}

static AxisBins bins_of(const CsvSeries *axis, bool logarithmic, const CsvSeries *result) {
    AxisBins bins = {axis, .scale = scale_of(axis, "", logarithmic)};
    RunningMoments all = {0};
    choose_levels(&bins);
    for (size_t row = 0; row < axis->values.count; row++) {
        if (!isnan(result->values.items[row] + axis->values.items[row])) {
            moments_add(&bins.moments[level_of(&bins, axis->values.items[row])],
                        result->values.items[row]);
            moments_add(&all, result->values.items[row]);
        }
    }
    for (size_t level = 0; level < bins.count; level++) {
        bins.explained += bins.moments[level].count * square(bins.moments[level].mean - all.mean);
    }
    return bins;
}

static void draw_dot(cairo_t *pen, double x, double y, double radius) {
    cairo_arc(pen, x, y, radius, 0, 2 * M_PI);
    cairo_fill(pen);
}

static void draw_response(cairo_t *pen, Rect box, const AxisBins *bins,
                          const Responses *responses) {
    const CsvSeries *result = responses->result;
    const Plot plot = {box, bins->scale, scale_of(result, responses->label.chars, false)};
    const size_t stride = (result->values.count / MOST_DOTS + 1) | 1;
    clip_to(pen, box);
    pen_colour(pen, colour_faded(FAINT_INK, 0.3));
    for (size_t row = 0; row < result->values.count; row += stride) {
        if (!isnan(result->values.items[row] + bins->axis->values.items[row])) {
            draw_dot(pen, plot_x(&plot, bins->axis->values.items[row]),
                     plot_y(&plot, result->values.items[row]), 1.1);
        }
    }
    pen_colour(pen, category_colour(1));
    cairo_set_line_width(pen, 1.3);
    for (size_t level = 0; level < bins->count; level++) {
        const RunningMoments moments = bins->moments[level];
        const double x = plot_x(&plot, bins->levels[level]);
        if (moments.count > 1) {
            const double half = gsl_cdf_tdist_Pinv(0.975, moments.count - 1) *
                                sqrt(moments.squares / (moments.count - 1) / moments.count);
            pen_line(pen, x, plot_y(&plot, moments.mean - half), x,
                     plot_y(&plot, moments.mean + half));
        }
        if (moments.count > 0) {
            draw_dot(pen, x, plot_y(&plot, moments.mean), 2.2);
        }
    }
    cairo_restore(pen);
    plot_axes(pen, &plot);
}

// Where a level's cell begins, as a share of the axis.
static double edge_of(const AxisBins *bins, size_t level) {
    return level == 0 || level == bins->count
               ? (double)(level > 0)
               : (scale_share(&bins->scale, bins->levels[level - 1]) +
                  scale_share(&bins->scale, bins->levels[level])) /
                     2;
}

static void draw_pair(cairo_t *pen, Rect box, const Responses *responses) {
    const AxisBins *across = responses->best[0];
    const AxisBins *up = responses->best[1];
    const CsvSeries *result = responses->result;
    SCOPED RunningMoments *cells = allocate(across->count * up->count, sizeof *cells);
    for (size_t row = 0; row < result->values.count; row++) {
        const double x = across->axis->values.items[row];
        const double y = up->axis->values.items[row];
        if (!isnan(result->values.items[row] + x + y)) {
            moments_add(&cells[level_of(up, y) * across->count + level_of(across, x)],
                        result->values.items[row]);
        }
    }
    box.width -= 52;
    const Scale colours = {"mean", result->low, result->high};
    pen_fill_box(pen, box, RGB(0xD5DAE0));
    for (size_t at = 0; at < across->count * up->count; at++) {
        const size_t x = at % across->count;
        const size_t y = at / across->count;
        if (cells[at].count > 0) {
            pen_fill_box(pen,
                         (Rect){box.x + box.width * edge_of(across, x),
                                box.y + box.height * (1 - edge_of(up, y + 1)),
                                box.width * (edge_of(across, x + 1) - edge_of(across, x)) + 0.4,
                                box.height * (edge_of(up, y + 1) - edge_of(up, y)) + 0.4},
                         ramp_colour(RAMP_BLUES, scale_share(&colours, cells[at].mean)));
        }
    }
    plot_axes(pen, &(Plot){box, across->scale, up->scale});
    draw_colour_bar(pen, box, RAMP_BLUES, colours);
}

static void draw_responses(cairo_t *pen, const void *subject) {
    const Responses *responses = subject;
    for (size_t i = 0; i < responses->count; i++) {
        draw_response(pen, panel_box(i), &responses->axes[i], responses);
    }
    if (responses->best[1]) {
        draw_pair(pen, panel_box(responses->count), responses);
    }
}

void chart_responses(HtmlReport *report, const CsvTable *results, const SweepOutline *outline,
                     const CsvSeries *result) {
    const Meaning meaning = meaning_of(outline->meanings, result->name);
    Responses responses = {result, 0, allocate(outline->axes.count, sizeof(AxisBins)),
                           .label = axis_label(result->name, meaning.unit)};
    const AxisBins **best = responses.best;
    for (size_t i = 0; i < outline->axes.count; i++) {
        const CsvSeries *axis = csv_table_column(results, outline->axes.items[i].name);
        if (!axis || axis == result || !(axis->low <= axis->high)) {
            continue;
        }
        AxisBins *bins = &responses.axes[responses.count++];
        *bins = bins_of(axis, outline->axes.items[i].logarithmic, result);
        bins->label = axis_label(axis->name, outline->axes.items[i].unit);
        bins->scale.label = bins->label.chars;
        if (!best[0] || bins->explained > best[0]->explained) {
            best[1] = best[0];
            best[0] = bins;
        } else if (!best[1] || bins->explained > best[1]->explained) {
            best[1] = bins;
        }
    }
    if (responses.count > 0) {
        const Picture picture =
            picture_of_panels(responses.count + (best[1] != NULL), draw_responses, &responses);
        report_element(report, "h3", result->name);
        report_element(report, "p class=\"note\"", meaning.text);
        report_figure(report, &picture, result->name, "Its answer to each axis");
    }
    free(responses.axes);
}
