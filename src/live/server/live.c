// `baitball run --live`. The server's thread and the run share only a SharedState, and hold its
// lock just long enough to swap a few values, so a slow browser cannot hold the run up.
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "live/live.h"
#include "live/server/packet.h"
#include "run/output/summary.h"
#include "run/setup/meanings.h"

// A pause ends this many seconds after the last request, since the page has then been closed.
#define PAGE_TIMEOUT 10.0
// The most of the run's time that goes into scenes, and the least seconds between two.
#define SHARE_FOR_SCENES 0.1
#define SCENE_EVERY 0.04

enum { LONGEST_CHANGE = 200, MOST_WAITING_BYTES = 8192 };

typedef struct {
    pthread_mutex_t lock;
    // From the page:
    bool paused, wants_scene;
    int64_t steps; // to take while paused
    double pace, last_request;
    Text changes; // a line each
    // For the page:
    Scene scene;
    json_t *header; // NULL unless the scene is new
} SharedState;

// What rank 0 decides between two steps, and broadcasts.
typedef struct {
    bool paused, waits, takes_scene, has_changes;
    bool every_step; // the next step must be followed by another decision
} StepDecision;

typedef struct {
    const Team *team;
    StepDecision decision;
    // On rank 0, for the run:
    SharedState shared;
    double default_pace;   // from --pace; the run returns to it when no page is open
    double next_scene;     // the wall-clock time before which no scene is taken
    double due, last_time; // the present state's wall-clock deadline, and its simulated time
    char notice[sizeof(Error)];
    // On rank 0, for the server's thread:
    Server *server;
    json_t *about, *meanings;
    const Drawing *drawing;
    Framing framing;
    bool framed;
} Live;

static const char *respond_with_latest(Live *live, Text *body) {
    SharedState *shared = &live->shared;
    pthread_mutex_lock(&shared->lock);
    Scene scene = shared->scene;
    json_t *header = shared->header;
    shared->scene = (Scene){0};
    shared->header = NULL;
    shared->wants_scene = true;
    shared->last_request = clock_seconds();
    pthread_mutex_unlock(&shared->lock);
    if (header && (!live->framed || live->framing.layout == LAYOUT_GRIDS)) {
        live->framed = true;
        memset(live->framing.peaks, 0, sizeof live->framing.peaks);
        framing_fit(&live->framing, &scene, 1);
    }
    if (header) {
        json_object_set_new(
            header, "readings",
            describe_measures(live->drawing, live->meanings, json_object_get(header, "measures")));
    }
    const char *type = header
                           ? respond_with_scene(live->drawing, &live->framing, &scene, header, body)
                           : "application/octet-stream";
    scene_release(&scene);
    return type;
}

// The caller holds the lock. The run checks a change later; here it is only limited to characters
// that can be written into `run.changes`.
static bool take_command(SharedState *shared, const char *name, const char *value) {
    const size_t length =
        strspn(value, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+.=");
    if (strcmp(name, "pause") == 0) {
        shared->paused = strcmp(value, "off") != 0;
        shared->steps = 0;
    } else if (strcmp(name, "step") == 0) {
        shared->paused = true;
        shared->steps++;
    } else if (strcmp(name, "pace") == 0) {
        const double pace = strtod(value, NULL);
        shared->pace = pace >= 1e-3 && pace <= 1e9 ? pace : 0;
    } else if (strcmp(name, "change") == 0 && !value[length] && length <= LONGEST_CHANGE &&
               shared->changes.length < MOST_WAITING_BYTES) {
        text_add(&shared->changes, "%s\n", value);
    } else {
        return false;
    }
    shared->last_request = clock_seconds();
    return true;
}

static const char *respond(void *context, const Request *request, Text *body) {
    Live *live = context;
    if (request->is_post) {
        pthread_mutex_lock(&live->shared.lock);
        const bool known = take_command(&live->shared, request->name, request->argument);
        pthread_mutex_unlock(&live->shared.lock);
        return known ? "text/plain" : NULL;
    }
    return strcmp(request->name, "about") == 0   ? respond_with_json(json_incref(live->about), body)
           : strcmp(request->name, "frame") == 0 ? respond_with_latest(live, body)
                                                 : NULL;
}

// For rank 0 alone. It moves the changes that the page has sent into `changes`.
static StepDecision decide(Live *live, double time, Text *changes) {
    SharedState *shared = &live->shared;
    const double now = clock_seconds();
    pthread_mutex_lock(&shared->lock);
    const bool watched = now - shared->last_request < PAGE_TIMEOUT;
    shared->paused = shared->paused && watched;
    shared->pace = watched ? shared->pace : live->default_pace;
    live->due = shared->pace > 0
                    ? fmax(live->due + (time - live->last_time) / shared->pace, now - 0.1)
                    : now;
    live->last_time = time;
    const bool steps = shared->paused && shared->steps > 0;
    const StepDecision decision = {.paused = shared->paused,
                                   .waits = shared->paused ? !steps : live->due > now,
                                   .takes_scene = shared->wants_scene && now >= live->next_scene,
                                   .has_changes = shared->changes.length > 0,
                                   .every_step = shared->paused || shared->pace > 0};
    shared->steps -= steps;
    live->due = shared->paused ? now : live->due;
    *changes = shared->changes;
    shared->changes = (Text){0};
    pthread_mutex_unlock(&shared->lock);
    return decision;
}

static void make_changes(Live *live, Simulation *simulation, Text *changes) {
    team_broadcast_text(live->team, changes);
    for (char *rest = changes->chars; rest && *rest;) {
        Error error = {0};
        const char *const change[] = {strsep(&rest, "\n"), NULL};
        if (setup_check_changes(simulation->setup, live->team, &simulation->changes,
                                simulation->steps, change, &error)) {
            changes_add(&simulation->changes, &simulation->setup->scenario, simulation->steps,
                        *change, &error);
        }
        memcpy(live->notice, error.message, sizeof error.message);
    }
}

static void take_scene(Live *live, Simulation *simulation) {
    const double began = clock_seconds();
    Scene scene = {simulation->time};
    Snapshot *snapshot = snapshot_into(live->team, &scene);
    simulation->setup->model->write(simulation->state, snapshot);
    free(snapshot);
    json_t *header = json_pack("{s:I, s:o, s:o, s:o}", "step", (json_int_t)simulation->steps,
                               "measures", measures_json(simulation_measure(simulation)), "values",
                               control_values(simulation), "notice", json_text(live->notice));
    SharedState *shared = &live->shared;
    pthread_mutex_lock(&shared->lock);
    // A pause that came after the decision has not stopped the run yet, so it is not reported.
    json_object_update_new(
        header, json_pack("{s:b, s:f}", "paused", live->decision.paused, "pace", shared->pace));
    Scene old = shared->scene;
    json_decref(shared->header);
    shared->scene = scene;
    shared->header = header;
    shared->wants_scene = false;
    pthread_mutex_unlock(&shared->lock);
    scene_release(&old);
    live->next_scene = began + fmax((clock_seconds() - began) / SHARE_FOR_SCENES, SCENE_EVERY);
}

static bool attend(void *state, Simulation *simulation, bool polling) {
    Live *live = state;
    if (!polling && !live->decision.every_step) {
        return false;
    }
    SCOPED Text changes = {0};
    if (team_is_root(live->team)) {
        live->decision = decide(live, simulation->time, &changes);
    }
    team_broadcast(live->team, &live->decision, sizeof live->decision);
    if (live->decision.has_changes) {
        make_changes(live, simulation, &changes);
    }
    if (live->decision.takes_scene) {
        take_scene(live, simulation);
    }
    if (live->decision.waits) {
        usleep(5000);
    }
    return live->decision.waits;
}

bool live_begin(Clients *clients, const Team *team, const Setup *setup, LiveOptions options,
                Error *error) {
    Live *live = allocate(1, sizeof *live);
    *live = (Live){team, .shared = {PTHREAD_MUTEX_INITIALIZER, .last_request = -HUGE_VAL},
                   .default_pace = options.pace};
    *clients = (Clients){live, attend};
    json_auto_t *controls = describe_controls(setup, team);
    if (team_is_root(team)) {
        live->drawing = setup->model->drawing;
        live->framing = drawing_framing(live->drawing, &setup->scenario);
        live->about = describe_run(&live->framing, setup->document.path);
        json_object_set(live->about, "sections", controls);
        live->meanings = meanings_declared(setup, NULL);
        live->shared.pace = options.pace;
        live->server = server_start((int)options.port, respond, live, error);
    }
    const bool ok = team_agree(team, live->server || !team_is_root(team), error);
    if (!ok) {
        live_end(clients);
    }
    return ok;
}

void live_end(Clients *clients) {
    Live *live = clients->state;
    if (live->server) {
        server_stop(live->server);
    }
    json_decref(live->about);
    json_decref(live->meanings);
    json_decref(live->shared.header);
    scene_release(&live->shared.scene);
    text_release(&live->shared.changes);
    free(live);
}
