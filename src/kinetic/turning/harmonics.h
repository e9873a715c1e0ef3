// The Fourier transform over headings, for one column at a time. Any thread may use it.
#pragma once

#include "kinetic/problem/space.h"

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

// What makes that line the harmonic itself. Headings start at -pi, which gives the odd ones a minus
// sign.
static inline double harmonic_scale(const Problem *problem, int m) {
    const bool is_shared = 2 * m == problem->headings || -2 * m == problem->headings;
    return (m % 2 ? -1 : 1) * (is_shared ? 0.5 : 1) / problem->headings;
}
