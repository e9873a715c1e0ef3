// Finds the connected regions of a density, across slabs and periodic faces, with the same bits on
// any ranks. Along an axis that a group circles, its cells count where they lie in the grid.
#pragma once

#include "kinetic/start/mesh.h"

// All zero without a group.
typedef struct {
    int64_t count;
    double share, second_share; // of the mass, in the heaviest group and in the next
    // Of the heaviest:
    double x, y;
    double size;            // the root mean square distance from its centre
    double aspect;          // its longer principal axis over its shorter
    double length_to_width; // along its mean heading and across it
} Groups;

// A density on this rank's rows.
typedef struct {
    Mesh *mesh;
    const double *rho;
    const double *flux; // three components
} DensityField;

// Both are collective.
Groups groups_find(DensityField field, double threshold, double mass);

// One group. Its bounds run on past periodic faces.
typedef struct {
    double mass;
    double density; // rho, averaged over that mass
    double polarisation;
    Vec3 centre, low, high;
} Region;

// The group that holds a point of the whole grid, which must be above the threshold.
Region groups_find_around(DensityField field, double threshold, size_t point);
