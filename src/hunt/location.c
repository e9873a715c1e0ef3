#include "hunt/location.h"

// As SMALLEST_NET, for a herder.

#define SMALLEST_CIRCLE 0.22

// Shares of a double loop: where its first loop ends, and where the dive for the second does.
#define CORRAL_END 0.45
#define SURFACING_END 0.6

double blowing_depth(const PodKeys *keys, double school_depth) {
    // The formula gives a height above the water for a school within 1.5 m of the surface.
    const double depth = 6.380 * log(fmax(school_depth, 1)) - 2.686;
    return fmin(fmax(depth, body_radius(keys)), keys->max_net_depth);
}

double herding_level(const PodKeys *keys, const School *school) {
    return school->centre.z - 0.5 * school->height - keys->height_fraction * keys->startle_distance;
}

double preliminary_radius(const PodKeys *keys, const School *school) {
    return 0.5 * school->width + keys->width_fraction * keys->startle_distance;
}

// Eq. 6: wider for deep bubbles, which spread more, and for a school still below the net.
static double blower_beta(const PodKeys *keys, double depth, double school_depth) {
    const double below_net = clamp((school_depth - depth) / keys->max_net_depth, 0, 1);
    return 1 + keys->net_widening * depth / keys->max_net_depth + keys->net_funnel * below_net;
}

// A herder stays outside the school until it is deep enough to pass under it.
static double herder_beta(const PodKeys *keys, double height_above_level) {
    const double outside = clamp(height_above_level / keys->startle_distance - 0.5, 0, 1);
    return keys->herder_radius + outside * (1.25 - keys->herder_radius);
}

// From 0 to 1, by a blower's own share of the laps.
static double net_progress(const Whale *whale, const PodKeys *keys) {
    return clamp(whale->net_angle * (double)keys->blowers / (2 * M_PI * fmax(keys->net_laps, 1e-9)),
                 0, 1);
}

bool is_between_loops(const Whale *whale, const PodKeys *keys) {
    const double progress = net_progress(whale, keys);
    return keys->net_shape == NET_DOUBLE_LOOP && progress > CORRAL_END && progress < SURFACING_END;
}

// A blower's circle, from that of a ring.
static Circle shaped(Circle ring, const Whale *whale, const PodKeys *keys) {
    const double progress = net_progress(whale, keys);
    if (keys->net_shape == NET_SPIRAL) {
        return (Circle){fmin(ring.z * (1 - keys->spiral_rise * progress), -body_radius(keys)),
                        ring.radius * (1 - keys->net_tightening * progress)};
    }
    if (is_between_loops(whale, keys)) {
        return (Circle){-body_radius(keys), ring.radius};
    }
    const bool second = keys->net_shape == NET_DOUBLE_LOOP && progress >= SURFACING_END;
    return (Circle){ring.z, ring.radius * (second ? 1 - keys->net_tightening : 1)};
}

Circle circle_for(const Whale *whale, const PodKeys *keys, const Ocean *ocean,
                  const School *school) {
    const double floor = fmin(body_radius(keys) - ocean->size.z, 0);
    const double radius = preliminary_radius(keys, school);
    if (whale->role == BUBBLE_BLOWER) {
        const double depth = fmin(blowing_depth(keys, -school->centre.z), -floor);
        const Circle net = shaped(
            (Circle){-depth, blower_beta(keys, depth, -school->centre.z) * radius}, whale, keys);
        return (Circle){net.z, fmax(net.radius, SMALLEST_NET * keys->length)};
    }
    const double level = fmax(fmin(herding_level(keys, school), -keys->herder_ceiling), floor);
    return (Circle){level, fmax(herder_beta(keys, whale->pose.position.z - level) * radius,
                                SMALLEST_CIRCLE * keys->length)};
}

Vec3 outward_offset(const Whale *whale, const Ocean *ocean, const School *school) {
    return vec3_horizontal(ocean_offset(ocean, school->centre, whale->pose.position));
}

Vec3 way_to_circle(const Whale *whale, Vec3 outward, Circle circle, double ahead) {
    const Vec3 alpha = vec3_length(outward) > 0 ? vec3_unit(outward) : vec3(1, 0, 0);
    const Vec3 clockwise = vec3_cross(alpha, vec3(0, 0, 1));
    Vec3 way = vec3_along(vec3_sub(vec3_scale(alpha, circle.radius), outward), clockwise, ahead);
    way.z = circle.z - whale->pose.position.z;
    return way;
}
