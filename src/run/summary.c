#include "run/summary.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "baitball/baitball.h"
#include "base/machine.h"
#include "run/build_info.h"
#include "store/files.h"

// JSON must be UTF-8, and a path need not be.
static json_t *json_text(const char *text) {
    char *mended = copy_string(text);
    mend_utf8(mended);
    json_t *string = json_string(mended);
    free(mended);
    return string ? string : json_null();
}

// The loop's time is the slowest rank's, and a phase's is the mean over the ranks.
static json_t *performance_of(const Simulation *simulation, const RunRecord *record) {
    const Team *team = simulation->team;
    Stopwatch watch = simulation->watch;
    double most[] = {stopwatch_total(&watch), process_peak_memory()};
    double memory = most[1];
    team_reduce_reals(team, REDUCE_MAX, most, COUNT_OF(most));
    team_reduce_reals(team, REDUCE_SUM, &memory, 1);
    team_reduce_reals(team, REDUCE_SUM, watch.seconds, watch.count);
    json_t *phases = json_object();
    for (size_t i = 0; i < watch.count; i++) {
        json_object_set_new(phases, watch.names[i], json_real(watch.seconds[i] / team_size(team)));
    }
    json_t *performance = json_pack("{s:f, s:I, s:o, s:f, s:f, s:I, s:I}", "loop_seconds", most[0],
                                    "steps", (json_int_t)simulation->steps, "phase_seconds", phases,
                                    "setup_seconds", record->setup_seconds, "output_seconds",
                                    record->output_seconds, "peak_memory_bytes", (json_int_t)memory,
                                    "peak_memory_bytes_per_rank", (json_int_t)most[1]);
    simulation->setup->model->report(simulation->state, performance);
    return performance;
}

static json_t *provenance_of(const Simulation *simulation, const RunRecord *record) {
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    char started[32];
    struct tm calendar;
    strftime(started, sizeof started, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&record->started, &calendar));
    const Setup *setup = simulation->setup;
    return json_pack("{s:s, s:s, s:s, s:s, s:I, s:o, s:o, s:s, s:i, s:i}", "version",
                     BAITBALL_VERSION, "revision", build_revision, "compiler", build_compiler,
                     "model", model_names[setup->run->model], "seed", (json_int_t)setup->run->seed,
                     "input", json_text(setup->document.path), "host", json_text(host), "started",
                     started, "ranks", team_size(simulation->team), "threads",
                     omp_get_max_threads());
}

static json_t *lines_of(const Text *text) {
    json_t *lines = json_array();
    for (const char *line = text_string(text); *line; line = strchr(line, '\n') + 1) {
        char *alone = format_string("%.*s", (int)strcspn(line, "\n"), line);
        json_array_append_new(lines, json_text(alone));
        free(alone);
    }
    return lines;
}

json_t *summary_new(Simulation *simulation, const RunRecord *record) {
    json_t *summary = json_pack("{s:i, s:s, s:f}", "format_version", FORMAT_VERSION, "status",
                                record->status, "time", simulation->time);
    if (record->reason) {
        json_object_set_new(summary, "reason", json_text(record->reason));
    }
    json_object_set_new(summary, "results", measures_json(simulation_measure(simulation)));
    json_object_set_new(summary, "warnings", lines_of(&simulation->warnings));
    json_object_set_new(summary, "performance", performance_of(simulation, record));
    json_object_set_new(summary, "provenance", provenance_of(simulation, record));
    return summary;
}

bool summary_write(const json_t *summary, const char *path, Error *error) {
    char *json = json_dumps(summary, JSON_INDENT(2));
    INVARIANT(json);
    Text text = {0};
    text_add(&text, "%s\n", json);
    const bool ok = file_write(path, &text, error);
    text_release(&text);
    free(json);
    return ok;
}
