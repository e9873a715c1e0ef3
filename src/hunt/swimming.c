#include "hunt/swimming.h"

#include "hunt/location.h"

#define REFERENCE_MOMENTUM (34000 * 2.0) // kg m/s

// A lunge that a wall or the surface has stopped ends after these times, in seconds.
#define LONGEST_RUN_UP 30.0
#define LONGEST_GULP 6.0

// Step 3. The location is at the full hunting depth, so the whale dives as it travels.
static Aim travel(const Whale *whale, const PodKeys *keys, Vec3 outward, Circle circle) {
    return (Aim){way_to_circle(whale, outward, circle, 0), keys->cruise_speed};
}

// Step 4. A whale keeps some of its turn in hand, and speeds up or eases off to reach its place.
static Aim circle_round(const Whale *whale, const PodKeys *keys, Vec3 outward, Circle circle,
                        double lag) {
    const double radius = fmax(circle.radius, vec3_length(outward) - keys->look_ahead);
    const double pace = fmin(0.92 * turning_speed(keys, radius), keys->cruise_speed);
    return (Aim){way_to_circle(whale, outward, circle, keys->look_ahead),
                 fmin(pace * (1 + clamp(0.5 * lag, -0.4, 0.08)), keys->cruise_speed)};
}

// Whales that lunge together each aim a little to their own side of the school's centre, by just
// enough for their mouths to fit side by side, as far as the school's width allows.
static Vec3 way_to_prey(const Whale *whale, const PodKeys *keys, const Ocean *ocean,
                        const School *school) {
    const double mouth_radius = sqrt(keys->gape / M_PI);
    const double aside =
        keys->lunge == LUNGE_TOGETHER && keys->count > 1
            ? fmin(mouth_radius / sin(M_PI / (double)keys->count), school->width / 3)
            : 0;
    return vec3_along(ocean_offset(ocean, whale->pose.position, school->centre), whale->side,
                      aside);
}

// It drifts on just under the surface, and turns inwards within two lengths of a wall.
static Aim idle(const Whale *whale, const PodKeys *keys, const Ocean *ocean) {
    const Pose *pose = &whale->pose;
    const Vec3 onward = vec3_scale(vec3_unit(vec3_horizontal(pose->heading)), 2 * keys->length);
    const bool blocked = ocean_axis_outside(ocean, vec3_add(pose->position, onward)) < AXES;
    Vec3 way = blocked ? vec3_scale(pose->position, -1) : onward;
    way.z = 2 * (-body_radius(keys) - pose->position.z);
    return (Aim){way, keys->cruise_speed / 3};
}

Aim aim_of(const Whale *whale, const PodKeys *keys, const Ocean *ocean, const School *school,
           double lag) {
    const Circle circle = circle_for(whale, keys, ocean, school);
    const Vec3 outward = outward_offset(whale, ocean, school);
    switch (whale->activity) {
    case TRAVELLING:
        return travel(whale, keys, outward, circle);
    case CIRCLING:
        return circle_round(whale, keys, outward, circle, lag);
    case LUNGING: // step 5: it slows to turn, and then goes flat out
        return (Aim){way_to_prey(whale, keys, ocean, school),
                     whale->committed ? keys->lunge_speed : keys->cruise_speed / 2};
    case ENGULFING: // it coasts straight on
        return (Aim){whale->pose.heading, whale->speed};
    case FILTERING:
    case RESTING:
        break;
    }
    return idle(whale, keys, ocean);
}

Vec3 preferred_way(const Whale *whale, const PodKeys *keys, Aim aim, Vec3 separation) {
    const Vec3 momentum = vec3_scale(whale_velocity(whale), keys->mass / REFERENCE_MOMENTUM);
    Vec3 way = vec3_scale(separation, keys->separation_weight);
    way = vec3_along(way, momentum, keys->momentum_weight);
    return vec3_along(way, vec3_unit(aim.way), keys->location_weight);
}

// Close enough is the room that it needs to turn onto the circle.
bool is_close_to_circle(const Whale *whale, const PodKeys *keys, const Ocean *ocean,
                        const School *school) {
    const double turning_radius = square(whale->speed) / keys->turning_acceleration;
    return vec3_length(outward_offset(whale, ocean, school)) <
           circle_for(whale, keys, ocean, school).radius + turning_radius + keys->look_ahead;
}

bool is_on_course(const Whale *whale, const PodKeys *keys, const Ocean *ocean,
                  const School *school) {
    return vec3_dot(whale->pose.heading, vec3_unit(way_to_prey(whale, keys, ocean, school))) >
           M_SQRT1_2;
}

// It opens so that the middle of its gulp falls abreast of the school's centre. One that is still
// slow waits until it is there.
bool is_time_to_open(const Whale *whale, const PodKeys *keys, const Ocean *ocean,
                     const School *school) {
    const double ahead = vec3_dot(way_to_prey(whale, keys, ocean, school), whale->pose.heading);
    const double lead = (keys->capacity / keys->gape + whale->speed * keys->opening_time) / 2;
    const bool arrived = ahead < (whale->speed > keys->cruise_speed ? lead : 0);
    return (whale->committed && arrived) || whale->activity_time > LONGEST_RUN_UP;
}

bool is_time_to_shut(const Whale *whale, const PodKeys *keys) {
    const bool in_the_air = whale->pose.position.z >= 0 && whale->pose.heading.z > 0;
    return whale->lunge.volume >= keys->capacity || in_the_air ||
           whale->activity_time > keys->opening_time + LONGEST_GULP;
}
