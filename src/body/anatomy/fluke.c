#include "body/anatomy/fluke.h"

// The pitch blends from the tail stock's to the flukes' over this many body lengths, or the skin on
// the inside of the bend would fold.
#define BEND 0.05

// The stock's pitch is the turn in the vertical plane that best fits the hinge's nodes.
FlukeHinge fluke_hinge_of(const Anatomy *anatomy, const NodeStates *motion, Pitch flukes) {
    const Vec3 *rest = anatomy->surface->nodes.items;
    const uint32_t *hinge = anatomy->hinge.items;
    const double share = 1 / (double)anatomy->hinge.count;
    FlukeHinge joint = {.flukes = flukes};
    for (size_t i = 0; i < anatomy->hinge.count; i++) {
        joint.rest = vec3_along(joint.rest, rest[hinge[i]], share);
        joint.middle.place =
            vec3_along(joint.middle.place, vector_at(motion->position, hinge[i]), share);
        joint.middle.velocity =
            vec3_along(joint.middle.velocity, vector_at(motion->velocity, hinge[i]), share);
    }
    double sine[2] = {0}; // and its rate
    double cosine[2] = {0};
    for (size_t i = 0; i < anatomy->hinge.count; i++) {
        const Vec3 arm = vec3_sub(rest[hinge[i]], joint.rest);
        const Vec3 now[] = {vector_at(motion->position, hinge[i]),
                            vector_at(motion->velocity, hinge[i])};
        for (int k = 0; k < 2; k++) {
            sine[k] += arm.z * now[k].x - arm.x * now[k].z;
            cosine[k] += arm.x * now[k].x + arm.z * now[k].z;
        }
    }
    joint.stock =
        (Pitch){atan2(sine[0], cosine[0]), (cosine[0] * sine[1] - sine[0] * cosine[1]) /
                                               fmax(square(sine[0]) + square(cosine[0]), 1e-300)};
    return joint;
}

static void add_turned(Moving *sum, Vec3 arm, Pitch pitch) {
    const double x = arm.x * cos(pitch.angle) + arm.z * sin(pitch.angle);
    const double z = arm.z * cos(pitch.angle) - arm.x * sin(pitch.angle);
    sum->place = vec3_add(sum->place, vec3(x, arm.y, z));
    sum->velocity = vec3_along(sum->velocity, vec3(z, 0, -x), pitch.rate);
}

Moving node_in_motion(const Anatomy *anatomy, const NodeStates *motion, const FlukeHinge *joint,
                      size_t node) {
    if (!is_fluke(anatomy, node)) {
        return (Moving){vector_at(motion->position, node), vector_at(motion->velocity, node)};
    }
    const BodyKeys *keys = anatomy->keys;
    const double bend = fmin(BEND, (1 - keys->tail_base) / 2);
    const double into_bend = fmin((station_of(anatomy, node) - keys->tail_base) / bend, 1);
    const double weight = square(into_bend) * (3 - 2 * into_bend);
    const Vec3 axle =
        vec3((0.5 - keys->tail_base - bend / 2) * keys->length, joint->rest.y, joint->rest.z);
    const Pitch own = {joint->stock.angle + weight * (joint->flukes.angle - joint->stock.angle),
                       joint->stock.rate + weight * (joint->flukes.rate - joint->stock.rate)};
    Moving moving = joint->middle;
    add_turned(&moving, vec3_sub(axle, joint->rest), joint->stock);
    add_turned(&moving, vec3_sub(anatomy->surface->nodes.items[node], axle), own);
    return moving;
}
