#include "run/output/summary.h"

#include <omp.h>
#include <string.h>
#include <unistd.h>

#include "baitball/baitball.h"
#include "base/machine.h"
#include "run/output/build_info.h"
#include "run/output/folder.h"
#include "run/setup/meanings.h"
#include "store/files/files.h"

json_t *json_text(const char *text) {
    SCOPED char *mended = copy_string(text);
    mend_utf8(mended);
    json_t *string = json_string(mended);
    return string ? string : json_null();
}

static double number_in(const json_t *object, const char *name) {
    return json_number_value(json_object_get(object, name));
}

// Adds each of `times`, scaled, to the entry of the same name.
static void add_times(json_t *sums, json_t *times, double scale) {
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(times, name, value) {
        if (json_is_real(value) && strstr(name, "_seconds")) {
            json_object_set_new(sums, name,
                                json_real(number_in(sums, name) + scale * json_real_value(value)));
        }
    }
    json_t *phases = json_object_get(sums, "phase_seconds");
    json_object_foreach(json_object_get(times, "phase_seconds"), name, value) {
        json_object_set_new(phases, name,
                            json_real(number_in(phases, name) + scale * json_number_value(value)));
    }
}

json_t *summary_earlier(const json_t *summary, int64_t steps) {
    json_t *performance = json_object_get(summary, "performance");
    json_t *earlier = json_pack(
        "{s:{}, s:I}", "phase_seconds", "resumes",
        json_integer_value(json_object_get(json_object_get(summary, "provenance"), "resumes")) + 1);
    // Steps that are taken again count once.
    add_times(earlier, performance,
              fmin((double)steps / fmax(number_in(performance, "steps"), 1), 1));
    return earlier;
}

// What the steps sent: from rank 0, from the mean rank, and from the busiest.
static json_t *traffic_of(const Simulation *simulation) {
    static const char *const names[] = {"messages", "message_bytes", "collectives",
                                        "collective_bytes"};
    const Traffic own = simulation->traffic;
    const int64_t counts[] = {own.messages, own.message_bytes, own.collectives,
                              own.collective_bytes};
    json_t *traffic = json_object();
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        json_object_set_new(traffic, names[i], spread_over_ranks(simulation->team, counts[i]));
    }
    return traffic;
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
    json_object_set_new(performance, "checkpoint_seconds", json_real(record->checkpoint_seconds));
    add_times(performance, record->earlier, 1);
    json_object_set_new(performance, "traffic", traffic_of(simulation));
    json_object_set_new(performance, "received_bytes",
                        spread_over_ranks(team, team_traffic(team).received_bytes));
    simulation->setup->model->report(simulation->state, performance);
    return performance;
}

// An object of versions, by name.
static json_t *plugins_of(const RunKeys *run) {
    json_t *plugins = json_object();
    SCOPED char *list = copy_string(run->plugins ? run->plugins : "");
    for (char *rest = *list ? list : NULL; rest;) {
        char *version = trim(strsep(&rest, ","));
        const char *name = strsep(&version, " ");
        json_object_set_new(plugins, name, json_string(version));
    }
    return plugins;
}

static json_t *provenance_of(const Simulation *simulation, const RunRecord *record) {
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    char started[32];
    struct tm calendar;
    strftime(started, sizeof started, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&record->started, &calendar));
    const Setup *setup = simulation->setup;
    return json_pack("{s:s, s:s, s:s, s:s, s:I, s:o, s:o, s:s, s:i, s:i, s:I, s:o}", "version",
                     BAITBALL_VERSION, "revision", build_revision, "compiler", build_compiler,
                     "model", model_names[setup->run->model], "seed", (json_int_t)setup->run->seed,
                     "input", json_text(setup->document.path), "host", json_text(host), "started",
                     started, "ranks", team_size(simulation->team), "threads",
                     omp_get_max_threads(), "resumes",
                     json_integer_value(json_object_get(record->earlier, "resumes")), "plugins",
                     plugins_of(setup->run));
}

static json_t *lines_of(const Text *text) {
    json_t *lines = json_array();
    for (const char *line = text_string(text); *line; line = strchr(line, '\n') + 1) {
        SCOPED char *alone = format_string("%.*s", (int)strcspn(line, "\n"), line);
        json_array_append_new(lines, json_text(alone));
    }
    return lines;
}

json_t *summary_new(Simulation *simulation, const RunRecord *record) {
    json_t *summary = json_pack("{s:i, s:s, s:f}", "format_version", FORMAT_VERSION, "status",
                                record->status, "time", simulation->time);
    if (record->reason) {
        json_object_set_new(summary, "reason", json_text(record->reason));
    }
    const bool has_measures = simulation->measured_step >= 0;
    json_object_set_new(
        summary, "results",
        measures_json(has_measures ? &simulation->measures : simulation_measure(simulation)));
    json_object_set_new(summary, "warnings", lines_of(&simulation->warnings));
    json_object_set_new(summary, "performance", performance_of(simulation, record));
    json_object_set_new(summary, "provenance", provenance_of(simulation, record));
    json_object_set_new(summary, "measures",
                        meanings_json(simulation->setup, json_object_get(summary, "results")));
    return summary;
}

bool summary_write(const json_t *summary, const char *path, Error *error) {
    SCOPED char *json = json_dumps(summary, JSON_INDENT(2));
    INVARIANT(json);
    SCOPED Text text = {0};
    text_add(&text, "%s\n", json);
    return file_write(path, &text, error);
}

json_t *summary_share(const Team *team, const char *folder) {
    SCOPED char *path = format_string("%s/" SUMMARY_FILE, folder);
    SCOPED Text text = {0};
    if (team_is_root(team)) {
        file_read(path, 1 << 24, &text);
    }
    team_broadcast_text(team, &text);
    return json_loads(text.chars, 0, NULL);
}

bool summary_has_status(const json_t *summary, const char *status) {
    const char *found = json_string_value(json_object_get(summary, "status"));
    return found && strcmp(found, status) == 0;
}
