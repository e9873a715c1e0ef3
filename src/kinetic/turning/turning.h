// The right-hand side of the kinetic equation: gain minus loss by turning. All calls are
// collective.
#pragma once

#include "kinetic/turning/harmonics.h"

typedef struct Turning Turning;

Turning *turning_new(const Space *space, const Harmonics *harmonics);
void turning_release(Turning *turning);

// Whether any interaction turns this density.
bool turning_acts_on(const Problem *problem, size_t density);

// Both lists have an array per density. Only the rates of those that turn are written.
void turning_evaluate(Turning *turning, Complex *const *densities, Complex *const *rates);

// What the evaluations so far have taken. Not collective.
typedef struct {
    double evaluations;
    double transforms;  // complex and two-dimensional, that this rank has had a part in
    double grid_points; // summed over those
    double work;        // as plane_fft_work
} TurningCost;

TurningCost turning_cost(const Turning *turning);
