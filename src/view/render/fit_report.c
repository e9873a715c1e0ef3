#include "view/render/charts.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "view/render/sections.h"

#define NUMBER_CELL "td class=\"number\""

enum { MOST_ROWS = 1000 };

static void add_headings(HtmlReport *report, const char *const *headings, size_t first_numbers,
                         size_t end_numbers) {
    text_add(&report->html, "<table><tr>");
    for (size_t i = 0; headings[i]; i++) {
        report_element(report, i >= first_numbers && i < end_numbers ? "th class=\"number\"" : "th",
                       headings[i]);
    }
    text_add(&report->html, "</tr>\n");
}

// `margin` names the column of its interval, or is NULL.
static void add_number(HtmlReport *report, const CsvTable *table, size_t row, const char *column,
                       const char *margin) {
    const double value = csv_table_number(table, column, row);
    const double half_width = margin ? csv_table_number(table, margin, row) : (double)NAN;
    SCOPED Text text = {0};
    text_add(&text, "%s", isnan(value) ? "–" : readable_number(value).chars);
    if (!isnan(half_width)) {
        text_add(&text, " ± %.2g", half_width);
    }
    report_element(report, NUMBER_CELL, text.chars);
}

static void add_share(HtmlReport *report, double share) {
    ShortText text = {"–"};
    if (!isnan(share)) {
        snprintf(text.chars, sizeof text.chars, "%+.0f%%", 100 * share);
    }
    report_element(report, NUMBER_CELL, text.chars);
}

static void add_results(HtmlReport *report, const CsvTable *table) {
    add_headings(report,
                 (const char *const[]){"Result", "Goal", "Real, fitted part", "Real, unseen part",
                                       "Simulated", "At a quarter of the step", "Miss", "Baseline",
                                       NULL},
                 2, 8);
    for (size_t row = 0; row < table->rows; row++) {
        text_add(&report->html, "<tr>");
        report_element(
            report, "td",
            axis_label(csv_table_label(table, "result", row), csv_table_label(table, "unit", row))
                .chars);
        report_element(report, "td", isnan(csv_table_number(table, "scale", row)) ? "" : "yes");
        add_number(report, table, row, "fitted_part", NULL);
        add_number(report, table, row, "unseen_part", NULL);
        add_number(report, table, row, "simulated", "simulated.ci95");
        add_number(report, table, row, "fine", "fine.ci95");
        add_share(report, csv_table_number(table, "miss", row));
        add_share(report, csv_table_number(table, "baseline", row));
        text_add(&report->html, "</tr>\n");
    }
    text_add(&report->html, "</table>\n");
    report_paragraph(
        report, "Simulated values are means over fresh seeds, with 95%% intervals. The miss is "
                "their distance from the unseen part. The baseline is that of the fitted part, "
                "which a perfect fit would have too.");
}

static void add_keys(HtmlReport *report, const CsvTable *table) {
    add_headings(report,
                 (const char *const[]){"Key", "Estimate", "From", "To", "The goals leave it", NULL},
                 1, 4);
    for (size_t row = 0; row < table->rows; row++) {
        const char *partner = csv_table_label(table, "trades_with", row);
        text_add(&report->html, "<tr>");
        report_element(report, "td", csv_table_label(table, "key", row));
        add_number(report, table, row, "estimate", NULL);
        add_number(report, table, row, "low", NULL);
        add_number(report, table, row, "high", NULL);
        SCOPED Text verdict = {0};
        text_add(&verdict, "%s%s%s",
                 *partner ? "free to trade with " : csv_table_label(table, "verdict", row), partner,
                 strcmp(csv_table_label(table, "at_end", row), "yes") == 0
                     ? ", at an end of its range"
                     : "");
        report_element(report, "td", verdict.chars);
        text_add(&report->html, "</tr>\n");
    }
    text_add(&report->html, "</table>\n");
}

void report_fit(HtmlReport *report) {
    CsvTable results = csv_table_read(report->folder, "fit.csv", MOST_ROWS, NULL);
    CsvTable keys = csv_table_read(report->folder, "fit_keys.csv", MOST_ROWS, NULL);
    if (results.rows > 0) {
        report_element(report, "h2", "Real and simulated");
        add_results(report, &results);
        chart_distributions_in(report, report->folder);
        report_element(report, "h2", "What the data pin down");
        add_keys(report, &keys);
    }
    csv_table_release(&results);
    csv_table_release(&keys);
}
