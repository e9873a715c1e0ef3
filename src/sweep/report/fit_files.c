#include "sweep/report/tables.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "store/tables/csv_table.h"

#define ROW_LAYOUT "%s %-34s %9s %9s %9s %9s %8s %8s\n"

enum { MOST_ROWS = 1000 };

// "" for an empty cell, or a column that is missing. `factor` is 100 for a percentage.
static ShortText number_in(const CsvTable *table, const char *column, size_t row, double factor) {
    const double value = csv_table_number(table, column, row);
    ShortText text = {""};
    if (!isnan(value)) {
        snprintf(text.chars, sizeof text.chars, factor == 1 ? "%.3g" : "%+.0f%%", factor * value);
    }
    return text;
}

static void describe_results(const CsvTable *table, Text *out) {

    text_add(out,
             "fit: the real parts beside fresh runs, and how far each is from the unseen part; "
             "* marks a goal\n");
    text_add(out, ROW_LAYOUT, " ", "", "fitted", "unseen", "simulated", "+-", "runs", "fitted");
    for (size_t row = 0; row < table->rows; row++) {
        text_add(
            out, ROW_LAYOUT, *number_in(table, "scale", row, 1).chars ? "*" : " ",
            csv_table_label(table, "result", row), number_in(table, "fitted_part", row, 1).chars,
            number_in(table, "unseen_part", row, 1).chars,
            number_in(table, "simulated", row, 1).chars,
            number_in(table, "simulated.ci95", row, 1).chars,
            number_in(table, "miss", row, 100).chars, number_in(table, "baseline", row, 100).chars);
    }
}

static void describe_keys(const CsvTable *table, Text *out) {
    text_add(out, "keys: the range that the goals allow each, and whether that pins it down\n");
    for (size_t row = 0; row < table->rows; row++) {
        const char *partner = csv_table_label(table, "trades_with", row);
        const bool is_at_end = strcmp(csv_table_label(table, "at_end", row), "yes") == 0;
        text_add(out, "  %-38s %9s .. %-9s %s%s%s%s\n", csv_table_label(table, "key", row),
                 number_in(table, "low", row, 1).chars, number_in(table, "high", row, 1).chars,
                 csv_table_label(table, "verdict", row), *partner ? " with " : "", partner,
                 is_at_end ? "; at an end of its range" : "");
    }
}

void describe_fit(const char *folder, Text *out) {
    CsvTable results = csv_table_read(folder, FIT_RESULTS_FILE, MOST_ROWS, NULL);
    CsvTable keys = csv_table_read(folder, FIT_KEYS_FILE, MOST_ROWS, NULL);
    if (results.rows > 0) {
        describe_results(&results, out);
        describe_keys(&keys, out);
        text_add(out, "fitted scenario: %s/" FITTED_FILE "\n", folder);
    }
    csv_table_release(&results);
    csv_table_release(&keys);
}
