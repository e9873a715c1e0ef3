// The flukes' angle to the horizontal through one stroke, which is positive when their tips are
// raised.
#pragma once

#include "base/error.h"
#include "base/memory.h"

typedef struct {
    double phase; // from 0 up to 1; a stroke begins with the tail level and rising
    double angle; // rad
} Angle;

// In order of phase. Free its `items`.
typedef LIST(Angle) Angles;

// For flukes whose tips travel this many body lengths.
Angles usual_angles(double amplitude);

// Not collective.
bool angles_read(const char *path, Angles *angles, Error *error);

// Linear between the entries, and round from the last to the first. `rate` is per stroke.
double angle_at(const Angles *angles, double phase, double *rate);
