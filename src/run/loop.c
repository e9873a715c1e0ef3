#include "run/loop.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "run/folder.h"
#include "run/progress.h"
#include "run/summary.h"
#include "store/files.h"
#include "store/xdmf.h"

// Something done at every multiple of an interval, or at the first step after it.
typedef struct {
    double every, next;
    int64_t done;
    int64_t last_step;
} Schedule;

typedef struct {
    Simulation simulation;
    const char *folder;
    Text path; // scratch
    Schedule metrics, snapshots;
    RunRecord record;
    Progress progress;
    size_t warnings_shown; // bytes
} Run;

static const char *path_of(Run *run, const char *file) {
    text_clear(&run->path);
    text_add(&run->path, "%s/%s", run->folder, file);
    return run->path.chars;
}

// The last state is always due, unless it has just been written.
static bool is_due(Schedule *schedule, const Simulation *simulation, bool is_last) {
    const bool written = schedule->done > 0 && schedule->last_step == simulation->steps;
    if (written || !(is_last || simulation_reached(simulation, schedule->next))) {
        return false;
    }
    schedule->last_step = simulation->steps;
    const double every = schedule->every;
    schedule->next = every > 0 ? every * (floor(simulation->time / every) + 1) : HUGE_VAL;
    if (simulation_reached(simulation, schedule->next)) {
        schedule->next += every;
    }
    schedule->done++;
    return true;
}

// Rank 0 alone.
static bool write_first_files(Run *run, Error *error) {
    Text input = {0};
    setup_write(run->simulation.setup, &input);
    const bool ok = file_write(path_of(run, INPUT_FILE), &input, error) &&
                    xdmf_create(path_of(run, SERIES_FILE), error);
    text_release(&input);
    return ok;
}

// Rank 0 alone.
static bool append_metrics(Run *run, const Measures *measures, Error *error) {
    Text rows = {0};
    if (run->metrics.done == 1) {
        measures_csv_header(measures, &rows);
    }
    measures_csv_row(measures, run->simulation.time, &rows);
    const bool ok = file_append(path_of(run, METRICS_FILE), 0, &rows, error);
    text_release(&rows);
    return ok;
}

// Only rank 0's rows are written.
static bool drain_tables(Run *run, Error *error) {
    const Model *model = run->simulation.setup->model;
    bool ok = true;
    for (size_t table = 0; ok && model->tables[table]; table++) {
        Text *rows = model->pending_rows(run->simulation.state, table);
        if (rows && rows->length > 0) {
            ok = !team_is_root(run->simulation.team) ||
                 file_append(path_of(run, model->tables[table]), 0, rows, error);
            text_clear(rows);
        }
    }
    return ok;
}

static bool write_metrics(Run *run, Error *error) {
    const Team *team = run->simulation.team;
    const Measures *measures = simulation_measure(&run->simulation);
    const bool ok = !team_is_root(team) || append_metrics(run, measures, error);
    return team_agree(team, ok && drain_tables(run, error), error);
}

static bool write_snapshot(Run *run, Error *error) {
    const Simulation *simulation = &run->simulation;
    char *file = format_string(SNAPSHOT_FOLDER "/%06" PRId64 ".h5", run->snapshots.done - 1);
    Snapshot *snapshot =
        snapshot_begin(simulation->team, run->folder, file, simulation->time, simulation->steps);
    simulation->setup->model->write(simulation->state, snapshot);
    free(file);
    return snapshot_finish(snapshot, path_of(run, SERIES_FILE), error);
}

static void show_warnings(Run *run) {
    const Text *warnings = &run->simulation.warnings;
    if (run->warnings_shown < warnings->length) {
        progress_finish(&run->progress);
        print_warnings(run->progress.stream, warnings->chars + run->warnings_shown);
        run->warnings_shown = warnings->length;
    }
}

static bool write_what_is_due(Run *run, bool is_last, Error *error) {
    const double began = clock_seconds();
    const bool ok =
        (!is_due(&run->metrics, &run->simulation, is_last) || write_metrics(run, error)) &&
        (!is_due(&run->snapshots, &run->simulation, is_last) || write_snapshot(run, error));
    show_warnings(run);
    run->record.output_seconds += clock_seconds() - began;
    return ok;
}

// A new reference, or NULL if it could not be written.
static json_t *write_summary(Run *run, const char *status, Error *error) {
    const Team *team = run->simulation.team;
    run->record.status = status;
    json_t *summary = summary_new(&run->simulation, &run->record);
    const bool ok =
        !team_is_root(team) || summary_write(summary, path_of(run, SUMMARY_FILE), error);
    if (!team_agree(team, ok, error)) {
        json_decref(summary);
        return NULL;
    }
    return summary;
}

static bool open_folder(Run *run, Error *error) {
    const Team *team = run->simulation.team;
    if (!folder_prepare(team, run->folder, error) ||
        !team_agree(team, !team_is_root(team) || write_first_files(run, error), error)) {
        return false;
    }
    json_t *summary = write_summary(run, "running", error);
    const bool ok = summary != NULL;
    json_decref(summary);
    return ok;
}

static bool advance(Run *run, Error *error) {
    Simulation *simulation = &run->simulation;
    const double end = simulation->setup->run->duration;
    const double next = fmin(run->metrics.next, run->snapshots.next);
    // An output time that only rounding separates from the end is the end.
    if (simulation_step(simulation, next > end * (1 - 1e-12) ? end : next, error)) {
        return write_what_is_due(run, simulation_finished(simulation), error);
    }
    Error second;
    write_what_is_due(run, true, &second);
    return false;
}

static json_t *step_to_the_end(Run *run, FILE *messages, Error *error) {
    Simulation *simulation = &run->simulation;
    run->progress = progress_start(messages, simulation->setup->run->duration, clock_seconds());
    bool ok = write_what_is_due(run, false, error);
    while (ok && !simulation_finished(simulation)) {
        ok = advance(run, error);
        progress_update(&run->progress, simulation->time, clock_seconds());
    }
    progress_finish(&run->progress);
    if (ok) {
        return write_summary(run, "finished", error);
    }
    // On a full disk this fails too, and the first error is the one to report.
    Error second;
    run->record.reason = error->message;
    json_decref(write_summary(run, "failed", &second));
    return NULL;
}

json_t *run_to_folder(const Setup *setup, const Team *team, const char *folder, FILE *messages,
                      Error *error) {
    const double began = clock_seconds();
    Run run = {.folder = folder,
               .metrics.every = setup->output->metrics_every,
               .snapshots.every = setup->output->snapshot_every,
               .record.started = time(NULL)};
    if (!simulation_start(&run.simulation, setup, team, error)) {
        return NULL;
    }
    run.record.setup_seconds = clock_seconds() - began;
    json_t *summary = open_folder(&run, error) ? step_to_the_end(&run, messages, error) : NULL;
    simulation_release(&run.simulation);
    text_release(&run.path);
    return summary;
}
