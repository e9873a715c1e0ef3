#include "view/render/responses.h"

#include <gsl/gsl_cdf.h>
#include <stdlib.h>

#include "base/vec3.h"

enum { MOST_LEVELS = MOST_LABELS, FEW_LEVELS = 16, BINS = 8, MOST_DOTS = 1200 };

typedef struct {
    double count, mean, squares; // the last about the mean
} Tally;

// An axis is cut at its own values if it has few, and otherwise evenly.
typedef struct {
    const Quantity *axis;
    Scale scale;
    size_t count;
    double levels[MOST_LEVELS];
    Tally tallies[MOST_LEVELS];
    double explained; // the sum of squares between its levels
} Cuts;

typedef struct {
    const Quantity *result;
    size_t count;
    Cuts *axes;
    const Cuts *best[2];
} Responses;

static void tally_add(Tally *tally, double value) {
    const double before = tally->mean;
    tally->mean += (value - before) / ++tally->count;
    tally->squares += (value - before) * (value - tally->mean);
}

static size_t level_of(const Cuts *cuts, double value) {
    size_t level = 0;
    while (level + 1 < cuts->count &&
           value > (cuts->scale.logarithmic
                        ? sqrt(cuts->levels[level] * cuts->levels[level + 1])
                        : (cuts->levels[level] + cuts->levels[level + 1]) / 2)) {
        level++;
    }
    return level;
}

static void choose_levels(Cuts *cuts) {
    const Quantity *axis = cuts->axis;
    const size_t most = axis->labels.count > 0 ? MOST_LEVELS : FEW_LEVELS;
    for (double next = axis->low; isfinite(next) && cuts->count < most;) {
        const double level = cuts->levels[cuts->count++] = next;
        next = HUGE_VAL;
        for (size_t row = 0; row < axis->values.count; row++) {
            next = axis->values.items[row] > level ? fmin(next, axis->values.items[row]) : next;
        }
    }
    if (cuts->count == FEW_LEVELS && cuts->levels[FEW_LEVELS - 1] < axis->high) {
        const Scale whole = {"", axis->low, axis->high, cuts->scale.logarithmic};
        for (cuts->count = 0; cuts->count < BINS; cuts->count++) {
            cuts->levels[cuts->count] = scale_value(&whole, ((double)cuts->count + 0.5) / BINS);
        }
    }
}

static Cuts cuts_of(const Quantity *axis, bool logarithmic, const Quantity *result) {
    Cuts cuts = {axis, scale_of(axis, logarithmic)};
    Tally all = {0};
    choose_levels(&cuts);
    for (size_t row = 0; row < axis->values.count; row++) {
        if (!isnan(result->values.items[row] + axis->values.items[row])) {
            tally_add(&cuts.tallies[level_of(&cuts, axis->values.items[row])],
                      result->values.items[row]);
            tally_add(&all, result->values.items[row]);
        }
    }
    for (size_t level = 0; level < cuts.count; level++) {
        cuts.explained += cuts.tallies[level].count * square(cuts.tallies[level].mean - all.mean);
    }
    return cuts;
}

static void draw_dot(cairo_t *pen, double x, double y, double radius) {
    cairo_arc(pen, x, y, radius, 0, 2 * M_PI);
    cairo_fill(pen);
}

static void draw_response(cairo_t *pen, Rect box, const Cuts *cuts, const Quantity *result) {
    const Plot plot = {box, cuts->scale, scale_of(result, false)};
    const size_t stride = (result->values.count / MOST_DOTS + 1) | 1;
    clip_to(pen, box);
    pen_colour(pen, colour_faded(FAINT_INK, 0.3));
    for (size_t row = 0; row < result->values.count; row += stride) {
        if (!isnan(result->values.items[row] + cuts->axis->values.items[row])) {
            draw_dot(pen, plot_x(&plot, cuts->axis->values.items[row]),
                     plot_y(&plot, result->values.items[row]), 1.1);
        }
    }
    pen_colour(pen, category_colour(1));
    cairo_set_line_width(pen, 1.3);
    for (size_t level = 0; level < cuts->count; level++) {
        const Tally tally = cuts->tallies[level];
        const double x = plot_x(&plot, cuts->levels[level]);
        if (tally.count > 1) {
            const double half = gsl_cdf_tdist_Pinv(0.975, tally.count - 1) *
                                sqrt(tally.squares / (tally.count - 1) / tally.count);
            pen_line(pen, x, plot_y(&plot, tally.mean - half), x, plot_y(&plot, tally.mean + half));
        }
        if (tally.count > 0) {
            draw_dot(pen, x, plot_y(&plot, tally.mean), 2.2);
        }
    }
    cairo_restore(pen);
    plot_axes(pen, &plot);
}

// Where a level's cell begins, as a share of the axis.
static double edge_of(const Cuts *cuts, size_t level) {
    return level == 0 || level == cuts->count
               ? (double)(level > 0)
               : (scale_share(&cuts->scale, cuts->levels[level - 1]) +
                  scale_share(&cuts->scale, cuts->levels[level])) /
                     2;
}

static void draw_pair(cairo_t *pen, Rect box, const Responses *responses) {
    const Cuts *across = responses->best[0];
    const Cuts *up = responses->best[1];
    const Quantity *result = responses->result;
    Tally *cells = allocate(across->count * up->count, sizeof *cells);
    for (size_t row = 0; row < result->values.count; row++) {
        const double x = across->axis->values.items[row];
        const double y = up->axis->values.items[row];
        if (!isnan(result->values.items[row] + x + y)) {
            tally_add(&cells[level_of(up, y) * across->count + level_of(across, x)],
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
                         ramp_colour(RAMP_DEEP, scale_share(&colours, cells[at].mean)));
        }
    }
    plot_axes(pen, &(Plot){box, across->scale, up->scale});
    draw_colour_bar(pen, box, RAMP_DEEP, colours);
    free(cells);
}

static void draw_responses(cairo_t *pen, const void *subject) {
    const Responses *responses = subject;
    for (size_t i = 0; i < responses->count; i++) {
        draw_response(pen, panel_box(i), &responses->axes[i], responses->result);
    }
    if (responses->best[1]) {
        draw_pair(pen, panel_box(responses->count), responses);
    }
}

void chart_responses(Page *report, const Tabulation *results, const SweepOutline *outline,
                     const Quantity *result) {
    Responses responses = {result, 0, allocate(outline->axes.count, sizeof(Cuts))};
    const Cuts **best = responses.best;
    for (size_t i = 0; i < outline->axes.count; i++) {
        const Quantity *axis = table_column(results, outline->axes.items[i].name);
        if (!axis || axis == result || !(axis->low <= axis->high)) {
            continue;
        }
        Cuts *cuts = &responses.axes[responses.count++];
        *cuts = cuts_of(axis, outline->axes.items[i].logarithmic, result);
        if (!best[0] || cuts->explained > best[0]->explained) {
            best[1] = best[0];
            best[0] = cuts;
        } else if (!best[1] || cuts->explained > best[1]->explained) {
            best[1] = cuts;
        }
    }
    if (responses.count > 0) {
        const Picture picture =
            picture_of_panels(responses.count + (best[1] != NULL), draw_responses, &responses);
        report_element(report, "h3", result->name);
        report_figure(report, &picture, result->name, "Its answer to each axis");
    }
    free(responses.axes);
}
