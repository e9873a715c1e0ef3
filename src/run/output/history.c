#include "run/output/history.h"

#include <ctype.h>
#include <string.h>

#include "run/output/folder.h"
#include "run/output/summary.h"
#include "store/files/files.h"

enum { MOST_ROWS = 5000, LINE_WIDTH = 80 };

static bool has_ended(const json_t *summary) {
    return json_is_string(json_object_get(summary, "status")) &&
           !summary_has_status(summary, "running");
}

json_t *history_row(const RunHistory *history, size_t row) {
    json_t *values = json_object();
    FOR_EACH(const CsvSeries, series, history->metrics.columns) {
        if (series != history->time && !isnan(series->values.items[row])) {
            json_object_set_new(values, series->name, json_real(series->values.items[row]));
        }
    }
    return values;
}

// Until a run ends, its metrics are ahead of its summary.
static json_t *latest_results(const RunHistory *history) {
    json_t *stored = json_object_get(history->summary, "results");
    return json_is_object(stored) && (has_ended(history->summary) || !history->time)
               ? json_incref(stored)
           : history->time ? history_row(history, history->metrics.rows - 1)
                           : json_object();
}

RunHistory history_read(const Setup *setup, const char *folder) {
    RunHistory history = {setup, folder, drawing_time_unit(setup->model->drawing),
                          folder_read_json(folder, SUMMARY_FILE),
                          .metrics = csv_table_read(folder, METRICS_FILE, MOST_ROWS, NULL)};
    history.meanings = meanings_declared(setup, json_object_get(history.summary, "measures"));
    history.time = history.metrics.rows > 0 ? csv_table_column(&history.metrics, "time") : NULL;
    history.results = latest_results(&history);
    const double ended = json_number_value(json_object_get(history.summary, "time"));
    history.measured = history.time ? fmax(history.time->high, 0) : ended;
    history.reached = fmax(history.measured, ended);
    return history;
}

void history_release(RunHistory *history) {
    json_decref(history->summary);
    json_decref(history->meanings);
    json_decref(history->results);
    csv_table_release(&history->metrics);
}

static char *whole_name(const char *group, const char *name) {
    return format_string("%s%s%s", group, *group ? "." : "", name);
}

const CsvSeries *history_series(const RunHistory *history, const char *group, const char *name) {
    SCOPED char *whole = whole_name(group, name);
    return history->time ? csv_table_column(&history->metrics, whole) : NULL;
}

double history_first(const RunHistory *history, const char *group, const char *name) {
    const CsvSeries *series = history_series(history, group, name);
    double first = (double)NAN;
    for (size_t row = 0; series && row < series->values.count && isnan(first); row++) {
        first = series->values.items[row];
    }
    return first;
}

double history_last(const RunHistory *history, const char *group, const char *name) {
    SCOPED char *whole = whole_name(group, name);
    const json_t *value = json_object_get(history->results, whole);
    return json_is_number(value) ? json_number_value(value) : (double)NAN;
}

size_t history_row_at(const RunHistory *history, double time) {
    size_t row = 0;
    while (row + 1 < history->metrics.rows &&
           history->time->values.items[row + 1] <= time + 1e-9 * fabs(time)) {
        row++;
    }
    return row;
}

void history_tell_status(const RunHistory *history, Text *lines) {
    const json_t *summary = history->summary;
    const char *reason = json_string_value(json_object_get(summary, "reason"));
    const char *space = *history->time_unit ? " " : "";
    if (history_import(history)) {
        text_add(lines, "Imported from recorded tracks.\n");
        return;
    }
    if (summary_has_status(summary, "finished")) {
        text_add(lines, "Finished at t = %.9g%s%s.\n", history->reached, space, history->time_unit);
        return;
    }
    const bool failed = summary_has_status(summary, "failed");
    if (!has_ended(summary)) {
        text_add(lines, "Unfinished, since it is still running or was killed,");
    } else if (failed) {
        text_add(lines, "Failed");
    } else {
        text_add(lines, "Stopped by %s", reason ? reason : "a request");
    }
    text_add(lines, " at t = %.9g", history->reached);
    if (!isnan(history->setup->run->duration)) {
        text_add(lines, " of %.9g", history->setup->run->duration);
    }
    text_add(lines, "%s%s%s%s.", space, history->time_unit, failed && reason ? ": " : "",
             failed && reason ? reason : "");
    if (history->measured < history->reached * (1 - 1e-9)) {
        text_add(lines, " It was last measured at t = %.9g.", history->measured);
    }
    text_add(lines, "\n");
}

void history_tell_outcome(const RunHistory *history, Text *lines) {
    if (!history->time) {
        text_add(lines, "Nothing has been measured yet.\n");
    } else {
        history->setup->model->tell_outcome(history, lines);
    }
}

void history_tell_warnings(const RunHistory *history, Text *lines) {
    const json_t *warnings = json_object_get(history->summary, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const char *warning = json_string_value(json_array_get(warnings, i));
        if (warning) {
            text_add(lines, "Warning: %s\n", warning);
        }
    }
}

// Indents each line, and breaks a long one between words, but not between a number and its unit.
static void add_wrapped(const Text *lines, Text *out) {
    int indent = 2;
    for (const char *rest = text_string(lines); *rest;) {
        const int whole = (int)strcspn(rest, "\n");
        int length = whole;
        for (int at = 1; whole > LINE_WIDTH - indent && at <= LINE_WIDTH - indent; at++) {
            length = rest[at] == ' ' && !isdigit((unsigned char)rest[at - 1]) ? at : length;
        }
        text_add(out, "%*s%.*s\n", indent, "", length, rest);
        indent = length < whole ? 4 : 2;
        rest += length + (rest[length] != '\0');
    }
}

void history_closing_lines(const RunHistory *history, Text *out) {
    SCOPED Text lines = {0};
    history_tell_outcome(history, &lines);
    history_tell_warnings(history, &lines);
    text_add(out, "\n");
    add_wrapped(&lines, out);
    text_add(out, "\n");
}
