// The right-whale paper's force on each node, compiled once for each instruction set. No operation
// is fused or reordered, so all give the same bits.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/maths/vec3.h"

// Nodes are taken in slices of this many, one to each lane of a SIMD vector.
enum { SLICE = 8 };

// An array for each axis.
typedef struct {
    double *at[AXES];
} Vectors3;

// The next spring of each node of a slice. A node that has no more is joined to itself.
typedef struct {
    double stiffness[SLICE]; // of the other node
    double rest_length[SLICE];
    int32_t other[SLICE];
} SpringRow;

typedef struct {
    const SpringRow *rows;
    const size_t *first_row; // by slice, and the end of the last
    double damping, resistance;
    Vectors3 position, velocity, force;
} ForceJob;

typedef void SliceForces(const ForceJob *job, size_t slice);

SliceForces slice_forces_portable, slice_forces_avx2, slice_forces_avx512;
