#include "hunt/perception.h"

static bool is_hunting(const Whale *whale) {
    return whale->activity == TRAVELLING || whale->activity == CIRCLING;
}

Perception perceive(const Whale *whales, int self, const PodKeys *keys, const Ocean *ocean,
                    const School *school) {
    const Vec3 here = whales[self].pose.position;
    Vec3 separation = {0};
    double highest = here.z;
    for (int other = 0; other < keys->count; other++) {
        const Vec3 there = whales[other].pose.position;
        const Vec3 away = ocean_offset(ocean, there, here);
        const double distance = vec3_length(away);
        if (other == self || distance > keys->perception_range) {
            continue;
        }
        if (distance < keys->separation_distance) {
            const double overlap = 1 - distance / keys->separation_distance;
            separation = vec3_along(separation, vec3_unit(away), square(overlap));
        }
        highest = is_hunting(&whales[other]) ? fmax(highest, there.z) : highest;
    }
    // A lone whale has no herder to wait for.
    return (Perception){separation, keys->count == 1 ||
                                        school->centre.z > highest + keys->lunge_clearance ||
                                        school->centre.z > -keys->lunge_depth};
}
