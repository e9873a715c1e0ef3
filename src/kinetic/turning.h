// The right-hand side of the kinetic equation: gain minus loss by turning. All calls are
// collective.
#pragma once

#include "kinetic/space.h"

// The Fourier transform over headings, for one column at a time. Any thread may use it.
typedef struct Harmonics Harmonics;

Harmonics *harmonics_new(const Space *space);
void harmonics_release(Harmonics *harmonics);

// The calling thread's working space: a line of ky values for each heading, or for each harmonic.
Complex *harmonics_scratch(const Harmonics *harmonics);

// Transforms that working space in place, without normalising.
void harmonics_transform(const Harmonics *harmonics, Complex *scratch, bool forward);

// The line that holds harmonic m. With an even number of headings, the highest and its negative
// share one.
static inline size_t harmonic_slot(const Problem *problem, int m) {
    return (size_t)((m + problem->headings) % problem->headings);
}

typedef struct Turning Turning;

Turning *turning_new(const Space *space, const Harmonics *harmonics);
void turning_release(Turning *turning);

// Whether any interaction turns this density.
bool turning_acts_on(const Problem *problem, size_t density);

// Both lists have an array per density. Only the rates of those that turn are written.
void turning_evaluate(Turning *turning, Complex *const *densities, Complex *const *rates);

// The complex two-dimensional transforms in one evaluation.
int turning_transforms(const Turning *turning);
