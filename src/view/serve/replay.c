// `baitball view`.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "run/summary.h"
#include "view/serve/packet.h"
#include "view/stage/reel.h"
#include "view/view.h"

static const char *respond_with_frame(const Reel *reel, const char *argument, Text *body) {
    char *end = NULL;
    const size_t index = strtoull(argument, &end, 10);
    if (!*argument || *end || index >= reel->numbers.count) {
        return NULL;
    }
    Scene scene;
    Error error;
    json_t *header = json_object();
    if (!reel_read(reel, index, &scene, &error)) {
        scene_release(&scene);
        json_object_set_new(header, "notice", json_text(error.message));
    }
    const char *type = respond_with_scene(&reel->stage, &scene, header, body);
    scene_release(&scene);
    return type;
}

// Loading the page again takes in the snapshots that a running job has added.
static const char *respond(void *context, const Request *request, Text *body) {
    Reel *reel = context;
    if (!request->is_post && strcmp(request->name, "about") == 0) {
        free(reel->numbers.items);
        reel->numbers = folder_snapshots(reel->folder);
        json_t *about = describe_stage(&reel->stage, reel->folder);
        json_object_set_new(about, "frames", json_integer((json_int_t)reel->numbers.count));
        return respond_with_json(about, body);
    }
    return !request->is_post && strcmp(request->name, "frame") == 0
               ? respond_with_frame(reel, request->argument, body)
               : NULL;
}

bool view_replay(const Team *team, const char *folder, int port, const Limits *limits,
                 Error *error) {
    Reel reel;
    const bool ok = reel_open(&reel, team, folder, error) &&
                    (reel.numbers.count > 0 ||
                     FAIL_INPUT(error, "%s has no snapshot yet; wait for the first", folder));
    Server *server = ok ? server_start(port, respond, &reel, error) : NULL;
    if (server) {
        fprintf(stderr, "Ctrl-C ends it.\n");
        while (!limits_reached(limits, clock_seconds())) {
            usleep(50000);
        }
        server_stop(server);
    }
    reel_close(&reel);
    return server != NULL;
}
