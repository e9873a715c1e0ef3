// The flukes' angle to the horizontal through one stroke, which is positive when their tips are
// raised.
#pragma once

#include "input/table/columns.h"

typedef struct {
    double phase; // from 0 up to 1; a stroke begins with the tail level and rising
    double angle; // rad
} Angle;

// In order of phase. Free its `items`.
typedef LIST(Angle) Angles;

// The default table, for flukes whose tips travel `amplitude` body lengths.
Angles usual_angles(double amplitude);

// Not collective.
bool angles_read(const char *path, Angles *angles, TableReport report, Error *error);

// Interpolates linearly, and wraps from the last entry to the first. `rate` is per stroke.
double angle_at(const Angles *angles, double phase, double *rate);
