// model = body: one swimming whale.
#include <stdlib.h>
#include <string.h>

#include "body/body.h"
#include "body/output.h"
#include "models/drawing/drawings.h"
#include "models/outcome/outcomes.h"

typedef struct {
    const Team *team;
    Body *body;
    BodyWarned warned;
} BodyState;

// The surface, its edges twice over, the springs and the poses.
#define BYTES_PER_NODE 900.0

static const Section *section_in(const Scenario *scenario) {
    return scenario_next(scenario, &body_section, NULL);
}

static bool resolve(const ModelInput *input, Text *warnings, Error *error) {
    const Section *section = section_in(input->scenario);
    const Section *run = scenario_next(input->scenario, &run_section, NULL);
    const BodyKeys *keys = section->values;
    const bool fits =
        keys->mesh || BYTES_PER_NODE * (double)keys->nodes <= team_memory_per_rank(input->team) ||
        FAIL_KEY(error, section, "nodes",
                 "each rank would need about %s of memory; lower it, or use fewer ranks",
                 readable_bytes(BYTES_PER_NODE * (double)keys->nodes).chars);
    return team_agree(input->team,
                      fits && (kernel_check(keys->kernel, error) ||
                               section_blame(section, "kernel", error)),
                      error) &&
           (input->resuming || body_resolve(section, run, &((RunKeys *)run->values)->dt,
                                            input->team, warnings, error));
}

static Footprint footprint(const Scenario *scenario, int ranks) {
    (void)ranks;
    const Section *section = section_in(scenario);
    return (Footprint){BYTES_PER_NODE * (double)((const BodyKeys *)section->values)->nodes, 1,
                       section, "nodes"};
}

static BodyState *state_with(const ModelInput *input, RestShape rest) {
    BodyState *state = allocate(1, sizeof *state);
    *state = (BodyState){input->team,
                         body_new(section_in(input->scenario)->values, rest, input->run->dt)};
    return state;
}

static void destroy(void *state) {
    body_release(((BodyState *)state)->body);
    free(state);
}

static void *create(const ModelInput *input, Error *error) {
    const Section *section = section_in(input->scenario);
    RestShape rest = {0};
    SCOPED Text warnings = {0}; // given already, when the keys were resolved
    if (!rest_shape_make(&rest, section, input->team, &warnings, error)) {
        rest_shape_release(&rest);
        return NULL;
    }
    BodyState *state = state_with(input, rest);
    if (!team_agree(input->team, body_fit(state->body, section, error), error)) {
        destroy(state);
        return NULL;
    }
    return state;
}

static void serialise(BodyState *state, const Checkpoint *checkpoint) {
    static const Member members[] = {
        {"warned", offsetof(BodyState, warned.of_skin), MEMBER_BOOL, "1"},
        MEMBER(BodyState, warned.of_wing, BOOL, "1")};
    body_serialise(state->body, checkpoint);
    serialise_records(checkpoint, RECORD_TYPE("body", BodyState, members), state, 1);
}

static void save(void *state, const Checkpoint *checkpoint) {
    rest_shape_serialise(&((BodyState *)state)->body->rest, checkpoint);
    body_serialise_stroke(((BodyState *)state)->body, checkpoint);
    serialise(state, checkpoint);
}

static void *load(const ModelInput *input, const Checkpoint *checkpoint) {
    RestShape rest = {0};
    rest_shape_serialise(&rest, checkpoint);
    if (team_reduce_one(input->team, REDUCE_MAX, reader_failed(checkpoint->reader))) {
        rest.surface.triangles.count = 0;
    }
    BodyState *state = state_with(input, rest);
    body_serialise_stroke(state->body, checkpoint);
    if (rest.surface.triangles.count > 0) {
        body_find_performance(state->body);
    }
    serialise(state, checkpoint);
    return state;
}

static bool step(void *opaque, double until, double *time, Stopwatch *watch, Error *error) {
    (void)until;
    Body *body = ((BodyState *)opaque)->body;
    body_step(body);
    *time = (double)body->step * body->dt;
    stopwatch_lap(watch, body->springs ? "springs" : "spine");
    const bool ok = body_watch(body, error);
    stopwatch_lap(watch, "skin");
    return ok;
}

static void measure(void *opaque, Measures *measures, Text *warnings) {
    BodyState *state = opaque;
    body_measure(state->body, measures, warnings, &state->warned);
}

static void write_state(const void *opaque, Snapshot *snapshot) {
    const BodyState *state = opaque;
    body_write(state->body, state->team, snapshot);
}

static void report(const void *opaque, json_t *performance) {
    const Body *body = ((const BodyState *)opaque)->body;
    json_object_update_new(
        performance, json_pack("{s:I, s:s}", "node_steps",
                               (json_int_t)body->step * (json_int_t)body->rest.surface.nodes.count,
                               "kernel", kernel_names[kernel_for(body->keys->kernel)]));
}

static void surface_size(const void *state, size_t *nodes, size_t *triangles) {
    const Surface *surface = &((const BodyState *)state)->body->rest.surface;
    *nodes = surface->nodes.count;
    *triangles = surface->triangles.count;
}

static void copy_triangles(const void *state, int64_t *corners) {
    const Surface *surface = &((const BodyState *)state)->body->rest.surface;
    for (size_t i = 0; i < 3 * surface->triangles.count; i++) {
        corners[i] = surface->triangles.items[i / 3].at[i % 3];
    }
}

static void rewind_body(void *state) {
    body_rewind(((BodyState *)state)->body);
}

static void copy_nodes(void *state, double ahead, double *positions, double *velocities) {
    Body *body = ((BodyState *)state)->body;
    body_pose(body, ahead);
    const size_t bytes = body->rest.surface.nodes.count * sizeof(Vec3);
    if (positions) {
        memcpy(positions, body->position, bytes);
    }
    if (velocities) {
        memcpy(velocities, body->velocity, bytes);
    }
}

static bool copy_accelerations(const void *state, double *accelerations) {
    const Body *body = ((const BodyState *)state)->body;
    if (body->acceleration && accelerations) {
        memcpy(accelerations, body->acceleration, body->rest.surface.nodes.count * sizeof(Vec3));
    }
    return body->acceleration != NULL;
}

const Model body_model = {
    .sections = (const SectionType *const[]){&body_section, NULL},
    .tables = (const char *const[]){NULL},
    .measures = (const MeasureTable *const[]){&body_measures, &gait_measures, &performance_measures,
                                              &cruising_measures, NULL},
    .drawing = &body_drawing,
    .resolve = resolve,
    .footprint = footprint,
    .create = create,
    .save = save,
    .load = load,
    .destroy = destroy,
    .step = step,
    .measure = measure,
    .write = write_state,
    .report = report,
    .tell_outcome = tell_body_outcome,
    .surface = &(const MovingSurface){surface_size, copy_triangles, rewind_body, copy_nodes,
                                      copy_accelerations},
};
