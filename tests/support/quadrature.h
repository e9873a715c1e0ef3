// The turning term by direct quadrature of the thesis's Eqs. 2.26 to 2.31, with no transforms.
#pragma once

#include "kinetic/problem/keys.h"

// A density that can be evaluated anywhere in the plane.
typedef double DensityFunction(double x, double y, double heading);

// Gain minus loss at one place and heading.
double quadrature_turning(const InteractionKeys *keys, DensityFunction *own,
                          DensityFunction *sensed, double x, double y, double heading);
