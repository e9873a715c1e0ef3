#include "run/recorder.h"

#include <inttypes.h>
#include <stdio.h>

#include "input/lines.h"
#include "run/folder.h"
#include "store/files.h"
#include "store/snapshot.h"

Recorder recorder_new(Simulation *simulation, const char *folder) {
    const OutputKeys *keys = simulation->setup->output;
    return (Recorder){simulation, folder, .metrics.schedule = {keys->metrics_every},
                      .snapshots.schedule = {keys->snapshot_every}};
}

void recorder_release(Recorder *recorder) {
    text_release(&recorder->header);
    text_release(&recorder->path);
}

const char *recorder_path(Recorder *recorder, const char *file) {
    text_clear(&recorder->path);
    text_add(&recorder->path, "%s/%s", recorder->folder, file);
    return recorder->path.chars;
}

double recorder_next(const Recorder *recorder) {
    return fmin(recorder->metrics.schedule.next, recorder->snapshots.schedule.next);
}

static bool is_due(Series *series, const Simulation *simulation, bool is_last) {
    const bool written = series->done > 0 && series->last_step == simulation->steps;
    if (written || !(schedule_is_due(&series->schedule, simulation) || is_last)) {
        return false;
    }
    series->last_step = simulation->steps;
    series->done++;
    return true;
}

// Rank 0 alone.
static bool append_metrics(Recorder *recorder, const Measures *measures, Error *error) {
    SCOPED Text rows = {0};
    if (recorder->header.length == 0) {
        measures_csv_header(measures, &recorder->header);
        text_add(&rows, "%s", recorder->header.chars);
    }
    measures_csv_row(measures, recorder->header.chars, recorder->simulation->time, &rows);
    return file_append(recorder_path(recorder, METRICS_FILE), 0, &rows, error);
}

// Only rank 0's rows are written.
static bool drain_tables(Recorder *recorder, Error *error) {
    const Simulation *simulation = recorder->simulation;
    const Model *model = simulation->setup->model;
    bool ok = true;
    for (size_t table = 0; ok && model->tables[table]; table++) {
        Text *rows = model->pending_rows(simulation->state, table);
        if (rows && rows->length > 0) {
            ok = !team_is_root(simulation->team) ||
                 file_append(recorder_path(recorder, model->tables[table]), 0, rows, error);
            for (size_t i = 0; i < rows->length; i++) {
                recorder->table_lines[table] += rows->chars[i] == '\n';
            }
            text_clear(rows);
        }
    }
    return ok;
}

static bool write_metrics(Recorder *recorder, Error *error) {
    const Team *team = recorder->simulation->team;
    const Measures *measures = simulation_measure(recorder->simulation);
    const bool ok = !team_is_root(team) || append_metrics(recorder, measures, error);
    return team_agree(team, ok && drain_tables(recorder, error), error);
}

static ShortText snapshot_name(int64_t number) {
    ShortText name;
    snprintf(name.chars, sizeof name.chars, SNAPSHOT_FOLDER "/%06" PRId64 ".h5", number);
    return name;
}

static bool write_snapshot(Recorder *recorder, Error *error) {
    const Simulation *simulation = recorder->simulation;
    Snapshot *snapshot = snapshot_begin(simulation->team, recorder->folder,
                                        snapshot_name(recorder->snapshots.done - 1).chars,
                                        simulation->time, simulation->steps);
    simulation->setup->model->write(simulation->state, snapshot);
    return snapshot_finish(snapshot, recorder_path(recorder, SERIES_FILE), error);
}

bool recorder_write(Recorder *recorder, bool is_last, Error *error) {
    const Simulation *simulation = recorder->simulation;
    return (!is_due(&recorder->metrics, simulation, is_last) || write_metrics(recorder, error)) &&
           (!is_due(&recorder->snapshots, simulation, is_last) || write_snapshot(recorder, error));
}

// Rank 0 alone.
static bool flush_files(Recorder *recorder, Error *error) {
    bool ok = true;
    for (const char *const *table = recorder->simulation->setup->model->tables; ok && *table;
         table++) {
        ok = file_flush(recorder_path(recorder, *table), error);
    }
    static const char *const others[] = {METRICS_FILE, SERIES_FILE, SNAPSHOT_FOLDER, "."};
    for (size_t i = 0; ok && i < COUNT_OF(others); i++) {
        ok = file_flush(recorder_path(recorder, others[i]), error);
    }
    return ok;
}

bool recorder_flush(Recorder *recorder, Error *error) {
    const Team *team = recorder->simulation->team;
    return team_agree(team,
                      drain_tables(recorder, error) &&
                          (!team_is_root(team) || flush_files(recorder, error)),
                      error);
}

static void serialise_series(Series *series, const char *group, const Simulation *simulation,
                             const Checkpoint *checkpoint) {
    serialise_integer(checkpoint, group, "count", &series->done);
    serialise_integer(checkpoint, group, "last_step", &series->last_step);
    if (checkpoint->reader) {
        series->schedule = schedule_after(simulation, series->schedule.every);
    }
}

void recorder_serialise(Recorder *recorder, const Checkpoint *checkpoint) {
    const Simulation *simulation = recorder->simulation;
    const Model *model = simulation->setup->model;
    serialise_series(&recorder->metrics, "output/metrics", simulation, checkpoint);
    serialise_series(&recorder->snapshots, "output/snapshots", simulation, checkpoint);
    for (size_t table = 0; model->tables[table]; table++) {
        INVARIANT(table < MAX_TABLES);
        if (model->pending_rows(simulation->state, table)) {
            serialise_integer(checkpoint, "output/lines", model->tables[table],
                              &recorder->table_lines[table]);
        }
    }
}

// Returns through `lines` how many are left.
static bool cut_table(Recorder *recorder, const char *file, int64_t *lines, Text *warnings,
                      Error *error) {
    const int64_t wanted = *lines;
    const char *path = recorder_path(recorder, file);
    if (!file_keep_lines(path, "", lines, error)) {
        return false;
    }
    if (*lines < wanted) {
        text_add(warnings, "%s lacks %" PRId64 " of the lines written before the checkpoint\n",
                 file, wanted - *lines);
    }
    return true;
}

static bool cut_metrics(Recorder *recorder, Text *warnings, Error *error) {
    int64_t lines = recorder->metrics.done + (recorder->metrics.done > 0);
    if (!cut_table(recorder, METRICS_FILE, &lines, warnings, error)) {
        return false;
    }
    recorder->metrics.done = lines - (lines > 0);
    if (lines == 0) {
        return true;
    }
    LineReader *reader = lines_open(recorder_path(recorder, METRICS_FILE), error);
    char *header = NULL;
    const bool ok = reader && lines_next(reader, &header, error);
    text_add(&recorder->header, "%s", ok && header ? header : "");
    lines_close(reader);
    return ok;
}

// Rank 0 alone. A model starts each table with its header, which a file that is there has already.
static bool cut_files(Recorder *recorder, Text *warnings, Error *error) {
    const Simulation *simulation = recorder->simulation;
    const Model *model = simulation->setup->model;
    bool ok = cut_metrics(recorder, warnings, error);
    for (size_t table = 0; ok && model->tables[table]; table++) {
        ok = cut_table(recorder, model->tables[table], &recorder->table_lines[table], warnings,
                       error);
        if (recorder->table_lines[table] > 0) {
            text_clear(model->pending_rows(simulation->state, table));
        }
    }
    return ok &&
           xdmf_keep_times(recorder_path(recorder, SERIES_FILE), recorder->snapshots.done, error) &&
           folder_cut_back(recorder->folder, recorder->snapshots.done, error);
}

bool recorder_cut_back(Recorder *recorder, Error *error) {
    Simulation *simulation = recorder->simulation;
    const bool ok =
        !team_is_root(simulation->team) || cut_files(recorder, &simulation->warnings, error);
    team_broadcast(simulation->team, &recorder->metrics.done, sizeof recorder->metrics.done);
    return team_agree(simulation->team, ok, error);
}
