#include "body/stroke/spring_stroke.h"

#include <stdlib.h>

SpringStroke *spring_stroke_new(const Anatomy *anatomy, const Angles *angles) {
    SpringStroke *stroke = allocate(1, sizeof *stroke);
    const Network network = anatomy_network(anatomy);
    *stroke = (SpringStroke){anatomy, angles, springs_new(&network, anatomy->keys),
                             .motion = states_new(network.node_count)};
    return stroke;
}

void spring_stroke_release(SpringStroke *stroke) {
    springs_release(stroke->springs);
    states_release(&stroke->motion);
    free(stroke);
}

static void set_off(SpringStroke *stroke, double sign) {
    for (size_t node = 0; node < stroke->anatomy->surface->nodes.count; node++) {
        set_vector(stroke->motion.velocity, node,
                   vec3_scale(profile_velocity(stroke->anatomy, node, stroke->speeds), sign));
    }
}

void spring_stroke_rewind(SpringStroke *stroke) {
    const Surface *surface = stroke->anatomy->surface;
    for (size_t node = 0; node < surface->nodes.count; node++) {
        set_vector(stroke->motion.position, node, surface->nodes.items[node]);
    }
    set_off(stroke, 1);
}

void spring_stroke_drive(SpringStroke *stroke, int64_t quarters) {
    for (size_t node = 0; quarters % 2 == 1 && node < stroke->motion.size; node++) {
        set_vector(stroke->motion.velocity, node,
                   vec3_scale(vector_at(stroke->motion.velocity, node), -1));
    }
    if (quarters % 2 == 0) {
        set_off(stroke, quarters % 4 == 0 ? 1 : -1);
    }
}

double spring_stroke_drift(const SpringStroke *stroke) {
    const Surface *surface = stroke->anatomy->surface;
    double drift = 0;
    for (size_t node = 0; node < surface->nodes.count; node++) {
        const Vec3 offset =
            vec3_sub(vector_at(stroke->motion.position, node), surface->nodes.items[node]);
        drift = fmax(drift, vec3_length(offset) / stroke->anatomy->keys->length);
    }
    return drift;
}

static FlukeHinge fluke_hinge_at(const SpringStroke *stroke, const NodeStates *motion,
                                 double phase) {
    double rate = 0;
    const double angle = angle_at(stroke->angles, phase, &rate);
    return fluke_hinge_of(stroke->anatomy, motion,
                          (Pitch){angle, rate * stroke->anatomy->keys->frequency});
}

double spring_stroke_landmarks(const SpringStroke *stroke, double phase, Moving marks[LANDMARKS]) {
    const Anatomy *anatomy = stroke->anatomy;
    const FlukeHinge joint = fluke_hinge_at(stroke, &stroke->motion, phase);
    for (Landmark mark = 0; mark < landmark_count(anatomy->keys); mark++) {
        const uint32_t node = anatomy->landmarks[mark];
        marks[mark] = mark == TAIL_BASE ? joint.middle
                                        : node_in_motion(anatomy, &stroke->motion, &joint, node);
        marks[mark].place =
            vec3_sub(marks[mark].place,
                     mark == TAIL_BASE ? joint.rest : anatomy->surface->nodes.items[node]);
    }
    return joint.flukes.angle;
}

// A pose between two steps comes from a shorter step on a copy, so output never alters the motion.
void spring_stroke_pose(SpringStroke *stroke, double phase, double later, Vec3 *position,
                        Vec3 *velocity) {
    NodeStates ahead = {0};
    if (later > 0) {
        ahead = states_new(stroke->motion.size);
        states_copy(&ahead, &stroke->motion);
        springs_step(stroke->springs, &ahead, later);
    }
    const NodeStates *motion = later > 0 ? &ahead : &stroke->motion;
    const FlukeHinge joint = fluke_hinge_at(stroke, motion, phase);
    for (size_t node = 0; node < stroke->anatomy->surface->nodes.count; node++) {
        const Moving moving = node_in_motion(stroke->anatomy, motion, &joint, node);
        position[node] = moving.place;
        velocity[node] = moving.velocity;
    }
    states_release(&ahead);
}
