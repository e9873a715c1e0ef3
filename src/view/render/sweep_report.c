// `baitball render` for a sweep, from its tables.
#include <string.h>

#include "base/vec3.h"
#include "view/render/charts.h"

enum { MOST_CASES = 40000, MOST_RESULTS = 60, MOST_FAILURES = 200, MOST_SLICES = 12 };

typedef struct {
    HtmlReport rows; // only its `html` is used, to collect escaped table rows
    size_t count;
} FailedCases;

static const char *cell_named(const CsvTable *table, char *const *cells, const char *name) {
    const CsvSeries *column = csv_table_column(table, name);
    return column ? cells[column - table->columns.items] : "";
}

static void note_failure(void *context, const CsvTable *table, char *const *cells) {
    FailedCases *failures = context;
    static const char *const shown[] = {"case", "status", "reason"};
    if (strcmp(cell_named(table, cells, "status"), "finished") != 0 &&
        failures->count++ < MOST_FAILURES) {
        text_add(&failures->rows.html, "<tr>");
        for (size_t i = 0; i < COUNT_OF(shown); i++) {
            report_element(&failures->rows, "td", cell_named(table, cells, shown[i]));
        }
    }
}

static void add_failures(HtmlReport *report, const FailedCases *failures) {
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

// In results.csv the results follow four columns about the case and one for each axis. The last two
// columns are not results.
static void add_responses(HtmlReport *report, const CsvTable *results,
                          const SweepOutline *outline) {
    report_element(report, "h2", "Results against the axes");
    report_paragraph(report, "Grey dots are cases. Red ones are means over all else that varies, "
                             "with 95%% intervals. Results that never vary are left out.");
    if (results->rows < results->all_rows) {
        report_paragraph(report, "These figures use a sample of %zu of the %zu cases.",
                         results->rows, results->all_rows);
    }
    size_t shown = 0;
    for (size_t i = 4 + outline->axes.count; i + 2 < results->columns.count; i++) {
        const CsvSeries *result = &results->columns.items[i];
        if (series_varies(result) && drawing_individual(outline->drawing, result->name) < 0 &&
            shown++ < MOST_RESULTS) {
            chart_responses(report, results, outline, result);
        }
    }
    if (shown > MOST_RESULTS) {
        report_paragraph(report, "results.csv has %zu more.", shown - MOST_RESULTS);
    }
}

typedef struct {
    const SweepDimension *sides;
    const CsvSeries *bins[3], *points; // the third may be NULL
    size_t slices;
    Phrase labels[3];
} BehaviourMap;

static Scale scale_along(const BehaviourMap *chart, size_t number) {
    const SweepDimension *side = &chart->sides[number];
    return (Scale){chart->labels[number].chars, side->low, side->high, side->logarithmic};
}

static void draw_map(cairo_t *pen, const void *subject) {
    const BehaviourMap *chart = subject;
    const Scale colours = {"points", 1, fmax(chart->points->high, 2), true};
    for (size_t slice = 0; slice < chart->slices; slice++) {
        Rect box = panel_box(slice);
        box = (Rect){box.x, box.y + 6, box.width - 52, box.height - 6};
        const double width = box.width / (double)chart->sides[0].bins;
        const double height = box.height / (double)chart->sides[1].bins;
        const double per_slice =
            chart->bins[2] ? (double)chart->sides[2].bins / (double)chart->slices : 1;
        pen_fill_box(pen, box, RGB(0xD5DAE0));
        for (size_t row = 0; row < chart->points->values.count; row++) {
            if (!chart->bins[2] ||
                floor(chart->bins[2]->values.items[row] / per_slice) == (double)slice) {
                pen_fill_box(
                    pen,
                    (Rect){box.x + width * chart->bins[0]->values.items[row],
                           box.y + box.height - height * (chart->bins[1]->values.items[row] + 1),
                           width, height},
                    ramp_colour(RAMP_BLUES,
                                scale_share(&colours, chart->points->values.items[row])));
            }
        }
        plot_axes(pen, &(Plot){box, scale_along(chart, 0), scale_along(chart, 1)});
        draw_colour_bar(pen, box, RAMP_BLUES, colours);
        if (chart->bins[2]) {
            const Scale third = scale_along(chart, 2);
            pen_text(pen, box.x, box.y - 8, 0, "%s %.3g to %.3g", third.label,
                     scale_value(&third, (double)slice / (double)chart->slices),
                     scale_value(&third, (double)(slice + 1) / (double)chart->slices));
        }
    }
}

static void add_map(HtmlReport *report, const SweepOutline *outline) {
    CsvTable map = csv_table_read(report->folder, "map.csv", MOST_CASES, NULL);
    BehaviourMap chart = {outline->map.items,
                          {csv_table_column(&map, "bin_1"), csv_table_column(&map, "bin_2"),
                           csv_table_column(&map, "bin_3")},
                          csv_table_column(&map, "points"),
                          1};
    if (chart.bins[0] && chart.bins[1] && chart.points &&
        outline->map.count == 2U + (chart.bins[2] != NULL)) {
        chart.slices = chart.bins[2] ? (size_t)fmin((double)chart.sides[2].bins, MOST_SLICES) : 1;
        for (size_t i = 0; i < outline->map.count; i++) {
            chart.labels[i] = axis_label(chart.sides[i].name, chart.sides[i].unit);
        }
        const Picture picture = picture_of_panels(chart.slices, draw_map, &chart);
        report_element(report, "h2", "Map of behaviours");
        report_paragraph(
            report,
            "No point has reached a grey cell. map.csv has the best of each of the others.");
        report_figure(report, &picture, "map", "How many points reached each cell");
    }
    csv_table_release(&map);
}

// The rows of sensitivity.csv that hold one result's Sobol indices.
typedef struct {
    const CsvTable *table;
    size_t first, count;
} SensitivityRows;

enum { RESULT, KEY, FIRST_ORDER = 3, TOTAL = 6, INDEX_COLUMNS = 9 };

static void draw_indices(cairo_t *pen, const void *subject) {
    const SensitivityRows *indices = subject;
    const CsvSeries *columns = indices->table->columns.items;
    const Plot plot = {{215, 8, 240, 20.0 * (double)indices->count},
                       {series_label(&columns[RESULT], indices->first), 0, 1.1},
                       {"", 0, 1, .bare = true}};
    for (size_t i = 0; i < 2 * indices->count; i++) {
        const size_t row = indices->first + i / 2;
        const CsvSeries *index = &columns[i % 2 ? TOTAL : FIRST_ORDER];
        const size_t lane = i / 2;
        const double y = 14.5 + 20.0 * (double)lane + 7.0 * (double)(i % 2);
        pen_fill_box(pen,
                     (Rect){plot.box.x, y - 3,
                            plot_x(&plot, clamp(index->values.items[row], 0, 1.1)) - plot.box.x, 6},
                     category_colour((int)(i % 2)));
        pen_colour(pen, INK);
        pen_line(pen, plot_x(&plot, clamp(index[1].values.items[row], 0, 1.1)), y,
                 plot_x(&plot, clamp(index[2].values.items[row], 0, 1.1)), y);
        pen_text(pen, plot.box.x - 5, y + 3.5, 1, "%s",
                 i % 2 ? "" : series_label(&columns[KEY], row));
    }
    plot_axes(pen, &plot);
}

static void add_sensitivities(HtmlReport *report) {
    CsvTable table = csv_table_read(report->folder, "sensitivity.csv", MOST_CASES, NULL);
    if (table.rows > 0 && table.columns.count >= INDEX_COLUMNS) {
        report_element(report, "h2", "Sensitivities");
        report_paragraph(
            report,
            "Sobol's indices, with 95%% intervals: blue is of the first order, and red the total.");
    }
    for (SensitivityRows indices = {&table};
         table.columns.count >= INDEX_COLUMNS && indices.first < table.rows;
         indices.first += indices.count) {
        const double *results = table.columns.items[RESULT].values.items + indices.first;
        for (indices.count = 1;
             indices.first + indices.count < table.rows && results[indices.count] == *results;) {
            indices.count++;
        }
        SCOPED char *name = format_string(
            "sensitivity.%s", series_label(&table.columns.items[RESULT], indices.first));
        if (!isnan(*results + table.columns.items[TOTAL].values.items[indices.first])) {
            report_figure(
                report, &(Picture){470, 42 + 20.0 * (double)indices.count, draw_indices, &indices},
                name, name);
        }
    }
    csv_table_release(&table);
}

bool render_sweep(const char *folder, const SweepOutline *outline, RenderOptions options,
                  Text *messages, Error *error) {
    HtmlReport report;
    SCOPED char *title = folder_title(folder);
    if (!report_begin(&report, folder, title, options, error)) {
        return false;
    }
    FailedCases failures = {0};
    CsvTable results =
        csv_table_read(folder, "results.csv", MOST_CASES, &(RowVisitor){note_failure, &failures});
    report_fit(&report);
    report_element(&report, "pre", outline->status);
    add_map(&report, outline);
    add_sensitivities(&report);
    add_responses(&report, &results, outline);
    add_failures(&report, &failures);
    report_fold(&report, "Input");
    report_listing(&report, folder, "sweep.ini");
    report_listing(&report, folder, "scenario.ini");
    report_end_fold(&report);
    csv_table_release(&results);
    text_release(&failures.rows.html);
    return report_finish(&report, messages, error);
}
