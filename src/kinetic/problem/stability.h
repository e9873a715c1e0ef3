// The linear stability of the state in which every density is uniform and has no heading.
#pragma once

#include "kinetic/problem/coupling.h"

typedef struct {
    const Problem *problem;
    double *mean_u;      // by density
    Coupling *couplings; // by interaction
} Stability;

// The fastest-growing disturbance of one wave number.
typedef struct {
    double growth;    // its amplitude goes as exp(growth * t)
    double frequency; // radians per unit of time; 0 for a standing pattern
} Mode;

// `masses` has one per density. Wave numbers up to `top_k` may then be asked for.
Stability stability_new(const Problem *problem, const double *masses, double top_k);
void stability_release(Stability *stability);

// The result depends only on the wave vector's length. At k = 0, where mass is conserved, it is the
// growth of a common heading. NAN if no density is dynamic.
Mode stability_at(const Stability *stability, double k);
