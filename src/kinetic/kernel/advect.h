// The inner loop of a Runge-Kutta stage, compiled for each instruction set. Transport (advection)
// over the time between two nodes of the tableau is one multiplication by a phase factor.
#pragma once

#include "parallel/fft/plane_fft.h"

enum { MAX_TERMS = 7 };

// A weighted sum of lines, by Horner's rule: after some terms, the sum so far is advected on to the
// next node.
typedef struct {
    int count;
    struct {
        const Complex *values;
        double weight;
        int intervals; // between nodes, to advect over after this term is added
    } terms[MAX_TERMS];
} AdvectedSum;

// Sums a line of `length` values from `at` on. Advection over one interval multiplies by `phase_x`
// and by the value's `phases_y`.
typedef void AdvectLine(const AdvectedSum *advected, size_t at, size_t length, Complex phase_x,
                        const Complex *phases_y, Complex *out);

AdvectLine advect_line_avx512, advect_line_avx2, advect_line_portable;
