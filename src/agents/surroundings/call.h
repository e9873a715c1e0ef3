// A whale's feeding call, and the shadow that walls of bubbles cast in it.
#pragma once

#include "base/maths/vec3.h"

enum { CALL_BEARINGS = 256, CALL_SLOPES = 128 };

typedef struct {
    Vec3 place;
    double distance; // m within which it startles fully
    double leak;     // the share of it that passes a wall
    // In each direction, the horizontal distance to the nearest wall:
    float wall[CALL_BEARINGS][CALL_SLOPES];
} Call;

void call_clear_walls(Call *call);

// An upright cylinder, whose centre is at `offset` from the caller.
void call_add_wall(Call *call, Vec3 offset, double radius, double half_height);

// From 0 to 1, at this offset from the caller.
double call_level(const Call *call, Vec3 offset);
