// `baitball view`: serves a run's saved snapshots to the page.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "live/live.h"
#include "live/server/packet.h"
#include "run/output/saved_run.h"
#include "run/output/summary.h"

static void add_readings(const SavedRun *run, double time, json_t *header) {
    const RunHistory *history = &run->history;
    const size_t row = history_row_at(history, time);
    json_auto_t *values = history_row(history, row);
    json_object_set_new(header, "readings",
                        describe_measures(run->drawing, history->meanings, values));
    json_object_set_new(header, "measured", json_real(history->time->values.items[row]));
}

static const char *respond_with_frame(const SavedRun *run, const char *argument, Text *body) {
    char *end = NULL;
    const size_t index = strtoull(argument, &end, 10);
    if (!*argument || *end || index >= run->numbers.count) {
        return NULL;
    }
    Scene scene;
    Error error;
    json_t *header = json_object();
    if (!saved_run_read(run, index, &scene, &error)) {
        scene_release(&scene);
        json_object_set_new(header, "notice", json_text(error.message));
    } else if (run->history.time) {
        add_readings(run, scene.time, header);
    }
    const char *type = respond_with_scene(run->drawing, &run->framing, &scene, header, body);
    scene_release(&scene);
    return type;
}

static json_t *outcome_of(const RunHistory *history) {
    SCOPED Text lines = {0};
    history_tell_status(history, &lines);
    history_tell_outcome(history, &lines);
    history_tell_warnings(history, &lines);
    return json_text(text_string(&lines));
}

// Loading the page again takes in what a running job has added.
static const char *respond(void *context, const Request *request, Text *body) {
    SavedRun *run = context;
    if (!request->is_post && strcmp(request->name, "about") == 0) {
        free(run->numbers.items);
        run->numbers = folder_snapshots(run->folder);
        history_release(&run->history);
        run->history = history_read(&run->setup, run->folder);
        json_t *about = describe_run(&run->framing, run->folder);
        json_object_set_new(about, "outcome", outcome_of(&run->history));
        json_object_set_new(about, "frames", json_integer((json_int_t)run->numbers.count));
        return respond_with_json(about, body);
    }
    return !request->is_post && strcmp(request->name, "frame") == 0
               ? respond_with_frame(run, request->argument, body)
               : NULL;
}

bool view_replay(const Team *team, const char *folder, int port, const Limits *limits,
                 Error *error) {
    SavedRun run;
    const bool ok = saved_run_open(&run, team, folder, error) &&
                    (run.numbers.count > 0 ||
                     FAIL_INPUT(error, "%s has no snapshot yet; wait for the first", folder));
    Server *server = ok ? server_start(port, respond, &run, error) : NULL;
    if (server) {
        fprintf(stderr, "Ctrl-C ends it.\n");
        while (!limits_reached(limits, clock_seconds())) {
            usleep(50000);
        }
        server_stop(server);
    }
    saved_run_close(&run);
    return server != NULL;
}
