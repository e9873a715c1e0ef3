#include "hunt/tactics/paper/perception.h"

#include "hunt/dive.h"

#define REFERENCE_MOMENTUM (34000 * 2.0) // kg m/s

// Lunging whales touch rather than swerve, or they would part round a small ball.
Vec3 separation_of(const Whale *whales, int self, const PodKeys *keys, const Ocean *ocean) {
    Vec3 separation = {0};
    for (int other = 0; whales[self].activity != LUNGING && other < keys->count; other++) {
        const Vec3 away = offset_between_axes(ocean, &whales[self], &whales[other]);
        if (other != self && vec3_length(away) < keys->perception_range) {
            const double overlap = fmax(1 - vec3_length(away) / keys->separation_distance, 0);
            separation = vec3_add(separation, vec3_scale(vec3_unit(away), square(overlap)));
        }
    }
    return separation;
}

bool sees_time_to_lunge(const Whale *whales, int self, const PodKeys *keys, const Ocean *ocean,
                        const School *school) {
    const Vec3 here = whales[self].pose.position;
    double highest = here.z;
    for (int other = 0; other < keys->count; other++) {
        const Vec3 there = whales[other].pose.position;
        if (whale_is_hunting(&whales[other]) &&
            vec3_length(ocean_offset(ocean, there, here)) <= keys->perception_range) {
            highest = fmax(highest, there.z);
        }
    }
    // A lone whale has no herder to wait for.
    return keys->count == 1 || school->centre.z > highest + keys->lunge_clearance ||
           school->centre.z > -keys->lunge_depth;
}

Vec3 preferred_way(const Whale *whale, const PodKeys *keys, Vec3 to_location, Vec3 separation) {
    const Vec3 momentum = vec3_scale(whale_velocity(whale), keys->mass / REFERENCE_MOMENTUM);
    Vec3 way = vec3_scale(separation, keys->separation_weight);
    way = vec3_along(way, momentum, keys->momentum_weight);
    return vec3_along(way, vec3_unit(to_location), keys->location_weight);
}
