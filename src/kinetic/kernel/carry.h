// The inner loop of a Runge-Kutta stage, compiled for each instruction set.
#pragma once

#include "kinetic/space.h"

enum { MAX_TERMS = 7 };

// A weighted sum of lines, by Horner's rule: after some terms, the sum so far is carried one hop.
typedef struct {
    int count;
    struct {
        const Complex *values;
        double weight;
        int hops; // after it is added
    } terms[MAX_TERMS];
    size_t stride; // to the line that comes next
} Carry;

// For `length` values from `at` on. A hop multiplies by `phase_x` and by the value's `phases_y`.
typedef void CarryLine(const Carry *carry, size_t at, size_t length, Complex phase_x,
                       const Complex *phases_y, Complex *out);

CarryLine carry_line_avx512, carry_line_avx2, carry_line_portable;
