// Vectors and lists of corners as people type them: 1 2 3, or 1, 2, 3, or (20 cm, 1 m).
// An error names the text and the cure; the caller adds the place.
#pragma once

#include "base/error.h"
#include "base/maths/vec3.h"
#include "base/memory.h"

// One to three numbers. Those not given are zero.
typedef struct {
    int count;
    Vec3 values;
} Numbers;

// Places in the horizontal plane, written "x y, x y, ...".
typedef LIST(Vec3) Corners;

// The values come in `unit`. A unit that only the last number has holds for them all.
bool parse_vector(const char *text, const char *unit, Numbers *numbers, Error *error);

// Appends to `corners`.
bool parse_corners(const char *text, const char *unit, Corners *corners, Error *error);

// Finds the unit that the last of some numbers shares with the rest: "" if each has its own, or
// none has one. Any other mixture is refused, since a bare number could then be in either unit.
bool find_shared_unit(char *const *items, size_t count, const char **unit, Error *error);
