// Finds the connected regions of a density, across slabs and periodic faces. Rank 0 joins the runs
// of dense cells in each row; it never sees the field.
#pragma once

#include "kinetic/mesh.h"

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

// Collective. `rho` and `flux` (three components) are on the mesh's rows.
Groups groups_find(const Mesh *mesh, const double *rho, const double *flux, double threshold,
                   double mass);
