// The Fourier transform over headings, for one column at a time. Any thread may use it.
#pragma once

#include "kinetic/space.h"

typedef struct Harmonics Harmonics;

Harmonics *harmonics_new(const Space *space);
void harmonics_release(Harmonics *harmonics);

// The calling thread's working space: a line for each heading, or for each slot.
Complex *harmonics_scratch(const Harmonics *harmonics);

// Unnormalised and in place, on that space.
void harmonics_transform(const Harmonics *harmonics, Complex *scratch, bool forward);

// The slot of harmonic m. With an even number of headings, the highest and its negative share one.
static inline size_t harmonic_slot(const Problem *problem, int m) {
    return (size_t)((m + problem->headings) % problem->headings);
}
