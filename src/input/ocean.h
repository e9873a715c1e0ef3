// The [ocean] section: the box that every model lives in. Lengths are in metres.
#pragma once

#include "input/conditions.h"

// x and y run from -size/2 to size/2, and z from -size at the floor to 0 at the surface.
typedef struct {
    int dimensions;
    Vec3 size; // z is 0 in two dimensions
    bool periodic[AXES];
} Ocean;

extern const SectionType ocean_section;

bool ocean_resolve(const Scenario *scenario, Ocean *ocean, Error *error);

// Makes it periodic, unless the scenario asks for walls, which is refused for this reason.
bool ocean_make_periodic(const Scenario *scenario, const char *reason, Error *error);

// Of a scenario that is resolved.
Ocean ocean_of(const Scenario *scenario);

Vec3 ocean_low_corner(const Ocean *ocean);
Vec3 ocean_centre(const Ocean *ocean);

// From one place to the nearest periodic image of another.
static inline Vec3 ocean_offset(const Ocean *ocean, Vec3 from, Vec3 to) {
    Vec3 offset = vec3_sub(to, from);
    for (int axis = 0; axis < AXES; axis++) {
        if (ocean->periodic[axis]) {
            offset.at[axis] -= ocean->size.at[axis] * rint(offset.at[axis] / ocean->size.at[axis]);
        }
    }
    return offset;
}

// The same place across periodic faces, or the nearest one within walls.
Vec3 ocean_confine(const Ocean *ocean, Vec3 place);

// The first axis on which the place lies beyond a wall, or AXES if there is none.
int ocean_axis_outside(const Ocean *ocean, Vec3 place);

// Checks that a key, if it is set, holds one number for each of the ocean's axes.
bool ocean_check_vector(const Ocean *ocean, const Section *section, const char *key,
                        Numbers numbers, Error *error);

// Likewise, and that it lies within the walls.
bool ocean_check_place(const Ocean *ocean, const Section *section, const char *key, Numbers numbers,
                       Error *error);
