// Plane geometry of closed outlines. Only x and y count.
#pragma once

#include <stddef.h>

#include "base/box_tree.h"

bool polygon_holds(const Vec3 *corners, size_t count, Vec3 place);

// Positive if the corners run anticlockwise.
double polygon_area(const Vec3 *corners, size_t count);

// Whether two edges cross, touch or fold back on each other. If so, `edges` gives the corner at
// which each begins.
bool polygon_crosses_itself(const Vec3 *corners, size_t count, size_t edges[2]);
