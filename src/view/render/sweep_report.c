// `baitball render` for a sweep, from its tables.
#include <stdlib.h>
#include <string.h>

#include "base/vec3.h"
#include "view/render/responses.h"

enum { MOST_CASES = 40000, MOST_RESULTS = 60, MOST_FAILURES = 200, MOST_SLICES = 12 };

typedef struct {
    Page rows; // only its text is used
    size_t count;
} Failures;

static const char *cell_named(const Tabulation *table, char *const *cells, const char *name) {
    const Quantity *column = table_column(table, name);
    return column ? cells[column - table->columns.items] : "";
}

static void note_failure(void *context, const Tabulation *table, char *const *cells) {
    Failures *failures = context;
    static const char *const shown[] = {"case", "status", "reason"};
    if (strcmp(cell_named(table, cells, "status"), "finished") != 0 &&
        failures->count++ < MOST_FAILURES) {
        text_add(&failures->rows.html, "<tr>");
        for (size_t i = 0; i < COUNT_OF(shown); i++) {
            report_element(&failures->rows, "td", cell_named(table, cells, shown[i]));
        }
    }
}

static void add_failures(Page *report, const Failures *failures) {
    report_element(report, "h2", "Failed cases");
    if (failures->count == 0) {
        report_paragraph(report, "There are none.");
        return;
    }
    report_paragraph(report, "%zu failed%s. `baitball rerun` repeats one.", failures->count,
                     failures->count > MOST_FAILURES ? "; results.csv has those beyond these" : "");
    text_add(&report->html, "<table><tr><th>Case<th>Status<th>Reason\n%s</table>\n",
             failures->rows.html.chars);
}

// The results are the columns after the axes, but for the last two.
static void add_responses(Page *report, const Tabulation *results, const SweepOutline *outline) {
    report_element(report, "h2", "Results against the axes");
    report_paragraph(report, "Grey dots are cases. Red ones are means over all else that varies, "
                             "with 95%% intervals. Results that never vary are left out.");
    if (results->rows < results->all_rows) {
        report_paragraph(report, "These figures use a sample of %zu of the %zu cases.",
                         results->rows, results->all_rows);
    }
    size_t shown = 0;
    for (size_t i = 4 + outline->axes.count; i + 2 < results->columns.count; i++) {
        const Quantity *result = &results->columns.items[i];
        if (quantity_varies(result) && strncmp(result->name, "whale_", 6) != 0 &&
            shown++ < MOST_RESULTS) {
            chart_responses(report, results, outline, result);
        }
    }
    if (shown > MOST_RESULTS) {
        report_paragraph(report, "results.csv has %zu more.", shown - MOST_RESULTS);
    }
}

typedef struct {
    const Dimension *sides;
    const Quantity *bins[3], *points; // the third may be NULL
    size_t slices;
} Atlas;

static Scale scale_along(const Dimension *side) {
    return (Scale){side->name, side->low, side->high, side->logarithmic};
}

static void draw_atlas(cairo_t *pen, const void *subject) {
    const Atlas *atlas = subject;
    const Scale colours = {"points", 1, fmax(atlas->points->high, 2), true};
    for (size_t slice = 0; slice < atlas->slices; slice++) {
        Rect box = panel_box(slice);
        box = (Rect){box.x, box.y + 6, box.width - 52, box.height - 6};
        const double width = box.width / (double)atlas->sides[0].bins;
        const double height = box.height / (double)atlas->sides[1].bins;
        const double per_slice =
            atlas->bins[2] ? (double)atlas->sides[2].bins / (double)atlas->slices : 1;
        pen_fill_box(pen, box, RGB(0xD5DAE0));
        for (size_t row = 0; row < atlas->points->values.count; row++) {
            if (!atlas->bins[2] ||
                floor(atlas->bins[2]->values.items[row] / per_slice) == (double)slice) {
                pen_fill_box(
                    pen,
                    (Rect){box.x + width * atlas->bins[0]->values.items[row],
                           box.y + box.height - height * (atlas->bins[1]->values.items[row] + 1),
                           width, height},
                    ramp_colour(RAMP_DEEP,
                                scale_share(&colours, atlas->points->values.items[row])));
            }
        }
        plot_axes(pen, &(Plot){box, scale_along(&atlas->sides[0]), scale_along(&atlas->sides[1])});
        draw_colour_bar(pen, box, RAMP_DEEP, colours);
        if (atlas->bins[2]) {
            const Scale third = scale_along(&atlas->sides[2]);
            pen_text(pen, box.x, box.y - 8, 0, "%s %.3g to %.3g", third.label,
                     scale_value(&third, (double)slice / (double)atlas->slices),
                     scale_value(&third, (double)(slice + 1) / (double)atlas->slices));
        }
    }
}

static void add_map(Page *report, const SweepOutline *outline) {
    Tabulation map = table_read(report->folder, "map.csv", MOST_CASES, NULL);
    Atlas atlas = {
        outline->map.items,
        {table_column(&map, "bin_1"), table_column(&map, "bin_2"), table_column(&map, "bin_3")},
        table_column(&map, "points"),
        1};
    if (atlas.bins[0] && atlas.bins[1] && atlas.points &&
        outline->map.count == 2U + (atlas.bins[2] != NULL)) {
        atlas.slices = atlas.bins[2] ? (size_t)fmin((double)atlas.sides[2].bins, MOST_SLICES) : 1;
        const Picture picture = picture_of_panels(atlas.slices, draw_atlas, &atlas);
        report_element(report, "h2", "Map of behaviours");
        report_paragraph(
            report,
            "No point has reached a grey cell. map.csv has the best of each of the others.");
        report_figure(report, &picture, "map", "How many points reached each cell");
    }
    table_release(&map);
}

// Some rows of sensitivity.csv, which are of one result.
typedef struct {
    const Tabulation *table;
    size_t first, count;
} Indices;

enum { RESULT, KEY, FIRST_ORDER = 3, TOTAL = 6, INDEX_COLUMNS = 9 };

static const char *label_at(const Quantity *series, size_t row) {
    const double label = series->values.items[row];
    return label >= 0 && label < (double)series->labels.count ? series->labels.items[(size_t)label]
                                                              : "";
}

static void draw_indices(cairo_t *pen, const void *subject) {
    const Indices *indices = subject;
    const Quantity *columns = indices->table->columns.items;
    const Plot plot = {{215, 8, 240, 20.0 * (double)indices->count},
                       {label_at(&columns[RESULT], indices->first), 0, 1.1},
                       {"", 0, 1, .bare = true}};
    for (size_t i = 0; i < 2 * indices->count; i++) {
        const size_t row = indices->first + i / 2;
        const Quantity *index = &columns[i % 2 ? TOTAL : FIRST_ORDER];
        const size_t lane = i / 2;
        const double y = 14.5 + 20.0 * (double)lane + 7.0 * (double)(i % 2);
        pen_fill_box(pen,
                     (Rect){plot.box.x, y - 3,
                            plot_x(&plot, clamp(index->values.items[row], 0, 1.1)) - plot.box.x, 6},
                     category_colour((int)(i % 2)));
        pen_colour(pen, INK);
        pen_line(pen, plot_x(&plot, clamp(index[1].values.items[row], 0, 1.1)), y,
                 plot_x(&plot, clamp(index[2].values.items[row], 0, 1.1)), y);
        pen_text(pen, plot.box.x - 5, y + 3.5, 1, "%s", i % 2 ? "" : label_at(&columns[KEY], row));
    }
    plot_axes(pen, &plot);
}

static void add_sensitivities(Page *report) {
    Tabulation table = table_read(report->folder, "sensitivity.csv", MOST_CASES, NULL);
    if (table.rows > 0 && table.columns.count >= INDEX_COLUMNS) {
        report_element(report, "h2", "Sensitivities");
        report_paragraph(
            report,
            "Sobol's indices, with 95%% intervals: blue is of the first order, and red the total.");
    }
    for (Indices indices = {&table};
         table.columns.count >= INDEX_COLUMNS && indices.first < table.rows;
         indices.first += indices.count) {
        const double *results = table.columns.items[RESULT].values.items + indices.first;
        for (indices.count = 1;
             indices.first + indices.count < table.rows && results[indices.count] == *results;) {
            indices.count++;
        }
        char *name =
            format_string("sensitivity.%s", label_at(&table.columns.items[RESULT], indices.first));
        if (!isnan(*results + table.columns.items[TOTAL].values.items[indices.first])) {
            report_figure(
                report, &(Picture){470, 42 + 20.0 * (double)indices.count, draw_indices, &indices},
                name, name);
        }
        free(name);
    }
    table_release(&table);
}

bool render_sweep(const char *folder, const SweepOutline *outline, RenderOptions options,
                  Text *made, Error *error) {
    Page report;
    if (!report_begin(&report, folder, options, error)) {
        return false;
    }
    Failures failures = {0};
    Tabulation results =
        table_read(folder, "results.csv", MOST_CASES, &(Visitor){note_failure, &failures});
    report_element(&report, "pre", outline->status);
    add_map(&report, outline);
    add_sensitivities(&report);
    add_responses(&report, &results, outline);
    add_failures(&report, &failures);
    report_element(&report, "h2", "Input");
    report_listing(&report, "The sweep", "sweep.ini");
    report_listing(&report, "Its scenario", "scenario.ini");
    table_release(&results);
    text_release(&failures.rows.html);
    return report_finish(&report, made, error);
}
