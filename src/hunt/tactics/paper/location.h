// Where a whale wants to be, and its way there: Eqs. 2 to 8 of the bubble-net paper, with z for the
// paper's y.
#pragma once

#include "hunt/tactics/paper/party.h"

// Eqs. 3 and 4, as z coordinates, and whichever of the two belongs to the whale's role.
double blowing_level(const PodKeys *keys, const School *school);
double herding_level(const PodKeys *keys, const School *school);
double level_of(const Hunter *hunter);

// The nearest circle to this that a whale can swim: above the seabed, and wide enough for its body.
Circle swimmable_circle(const Hunter *hunter, double z, double radius);

// Eqs. 5 and 6: the circle of the whale's role, at this z.
Circle circle_at(const Hunter *hunter, double z);

// Eqs. 7 and 8: towards the point on its circle, and look_ahead further clockwise.
Order circling_order(const Hunter *hunter);

// Step 6: the weighted sum of separation (Eq. 1), momentum (Eq. 2) and the way to that location.
Vec3 preferred_way(const Hunter *hunter, Vec3 to_location);
