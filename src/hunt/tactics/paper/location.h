// Where a whale wants to be: Eqs. 3 to 8 of the bubble-net paper, with z for the paper's y.
#pragma once

#include "agents/schools/school.h"
#include "hunt/whale.h"

// A horizontal circle round the school's centre.
typedef struct {
    double z, radius;
} Circle;

// Eq. 3. Both depths are positive.
double blowing_depth(const PodKeys *keys, double school_depth);

// Eq. 4, as a z coordinate.
double herding_level(const PodKeys *keys, const School *school);

// Eq. 5.
double preliminary_radius(const PodKeys *keys, const School *school);

// Eq. 6's factor: wider for deep bubbles, which spread more, and for a school still below the net.
double blower_beta(const PodKeys *keys, double depth, double school_depth);

// The same for a herder, which stays outside the school until it is deep enough to pass under it,
// where the factor is `under`.
double herder_beta(const PodKeys *keys, double under, double height_above_level);

// From the school's centre to the whale, horizontally. Eq. 7 is its direction.
Vec3 outward_offset(const Whale *whale, const Ocean *ocean, const School *school);

// Eq. 8: from the whale to the point on its circle, and `ahead` metres further clockwise.
Vec3 way_to_circle(const Whale *whale, Vec3 outward, Circle circle, double ahead);
