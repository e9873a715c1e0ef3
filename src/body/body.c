#include "body/body.h"

#include <stdlib.h>

int64_t steps_per_quarter(const BodyKeys *keys, double longest) {
    return (int64_t)fmax(ceil(0.25 / keys->frequency / longest - 1e-9), 1);
}

Body *body_new(const BodyKeys *keys, RestShape rest, double longest_step) {
    Body *body = allocate(1, sizeof *body);
    const size_t nodes = rest.surface.nodes.count;
    *body = (Body){keys,
                   rest,
                   .edges = edges_of(&rest.surface),
                   .quarter = steps_per_quarter(keys, longest_step),
                   .position = allocate(nodes, sizeof(Vec3)),
                   .velocity = allocate(nodes, sizeof(Vec3))};
    body->dt = 0.25 / keys->frequency / (double)body->quarter;
    Error ignored; // body_resolve has already refused any mesh that would fail here
    anatomy_find(&body->anatomy, keys, &body->rest.surface, &ignored);
    if (keys->stroke == STROKE_CRUISING) {
        body->cruising = cruising_new(&body->anatomy);
        body->acceleration = allocate(nodes, sizeof(Vec3));
    } else {
        anatomy_set_stiffness(&body->anatomy);
        body->springs = spring_stroke_new(&body->anatomy, &body->rest.angles);
    }
    return body;
}

void body_release(Body *body) {
    if (body->springs) {
        spring_stroke_release(body->springs);
    } else {
        cruising_release(body->cruising);
    }
    anatomy_release(&body->anatomy);
    edges_release(&body->edges);
    rest_shape_release(&body->rest);
    free(body->position);
    free(body->velocity);
    free(body->acceleration);
    free(body);
}

void body_rewind(Body *body) {
    if (body->springs) {
        spring_stroke_rewind(body->springs);
    }
    body->step = 0;
    body->gait = body->last_gait = gait_empty();
    body->worst = (Distortion){0};
    body->drift = 0;
}

double body_phase(const Body *body, double later) {
    return ((double)(body->step % (4 * body->quarter)) + later / body->dt) /
           (double)(4 * body->quarter);
}

double body_landmarks(Body *body, Moving marks[LANDMARKS]) {
    return body->springs ? spring_stroke_landmarks(body->springs, body_phase(body, 0), marks)
                         : cruising_landmarks(body->cruising, body_phase(body, 0), marks);
}

void body_step(Body *body) {
    Moving marks[LANDMARKS] = {0};
    body_landmarks(body, marks);
    gait_sample(&body->gait, marks, body_phase(body, 0));
    body->step++;
    if (body->springs) {
        springs_step(body->springs->springs, &body->springs->motion, body->dt);
    }
    if (body->springs && body->step % body->quarter == 0) {
        spring_stroke_drive(body->springs, body->step / body->quarter);
    }
    if (body->step % (4 * body->quarter) == 0) {
        body->last_gait = body->gait;
        body->gait = gait_empty();
        body->drift = body->springs ? spring_stroke_drift(body->springs) : 0;
    }
}

void body_pose(Body *body, double later) {
    if (body->springs) {
        spring_stroke_pose(body->springs, body_phase(body, later), later, body->position,
                           body->velocity);
    } else {
        cruising_pose(body->cruising, body_phase(body, later),
                      (SurfaceMotion){body->position, body->velocity, body->acceleration});
    }
}
