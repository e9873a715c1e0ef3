// The fluid dynamics of bubbles in sea water. Places are z coordinates.
#pragma once

#include "base/maths/vec3.h"

#define GRAVITY 9.81 // m/s2

// Boyle's law: the factor on the volume of air that goes from one level to another.
static inline double swelling(double from, double to) {
    const double atmosphere = 10.08; // in metres of sea water
    return (atmosphere - from) / (atmosphere - fmin(to, 0));
}

// Through still water: Stokes's law for the small, and Mendelson's wave analogy for the large.
static inline double bubble_speed(double diameter) {
    const double viscosity = 1.3e-6; // m2/s
    const double tension = 7.2e-5;   // m3/s2: the surface tension over the density
    const double viscous = GRAVITY * square(diameter) / (18 * viscosity);
    const double wave = sqrt(2 * tension / diameter + GRAVITY * diameter / 2);
    return viscous * wave / hypot(viscous, wave);
}

// In the middle of a plane plume, for the m3 of air that pass a metre of it in each second.
static inline double plume_speed(double flux) {
    return 1.7 * cbrt(GRAVITY * flux);
}
