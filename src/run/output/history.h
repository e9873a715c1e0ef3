// What a run's folder says of its course, whether it finished or not. Any of its files may be
// missing or torn. Only the last call is collective.
#pragma once

#include "parallel/team.h"
#include "run/setup/meanings.h"
#include "store/tables/csv_table.h"

typedef struct RunHistory {
    const Setup *setup;
    const char *folder;
    const char *time_unit;
    json_t *summary;       // or NULL
    json_t *meanings;      // as from meanings_declared
    json_t *results;       // the latest value of each measure
    CsvTable metrics;      // thinned, if the run is very long
    const CsvSeries *time; // its column; NULL if there is no row
    double reached;        // the simulated time
    double measured;       // that of the results, which may be earlier
} RunHistory;

// It borrows both arguments.
RunHistory history_read(const Setup *setup, const char *folder);
void history_release(RunHistory *history);

// The summary's account of the files that were imported, or NULL if this is a simulation.
static inline const json_t *history_import(const RunHistory *history) {
    return json_object_get(history->summary, "import");
}

// The measure GROUP.NAME, or NAME if the group is empty. NULL or NAN if the run has none.
const CsvSeries *history_series(const RunHistory *history, const char *group, const char *name);
double history_first(const RunHistory *history, const char *group, const char *name);
double history_last(const RunHistory *history, const char *group, const char *name);

// The last row of the metrics that is no later than `time`, or else the first. There must be one.
size_t history_row_at(const RunHistory *history, double time);

// A new reference to the measures in a row, by name.
json_t *history_row(const RunHistory *history, size_t row);

// Each appends plain sentences, a line each: how the run ended; what its model makes of it; and
// what it warned of.
void history_tell_status(const RunHistory *history, Text *lines);
void history_tell_outcome(const RunHistory *history, Text *lines);
void history_tell_warnings(const RunHistory *history, Text *lines);

// Appends the last two as a block for a terminal.
void history_closing_lines(const RunHistory *history, Text *out);

// Collective. Rank 0 gets the report of `baitball status`.
bool status_report(const Team *team, const char *folder, Text *report, Error *error);
