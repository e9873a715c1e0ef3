// Carries a density between its spectrum and values on a grid, in double precision.
#pragma once

#include "kinetic/space.h"

// This rank's rows of a grid of any size over the box.
typedef struct {
    const Space *space;
    PlaneFft *fft;
    size_t nx, ny, first_row, rows;
    double *u; // by row, column and heading
} Mesh;

// All are collective.
Mesh mesh_new(const Space *space, int nx, int ny);
void mesh_release(Mesh *mesh);
void mesh_evaluate(Mesh *mesh, const Complex *spectrum);

// Keeps the modes that both the mesh and the space can hold.
void mesh_transform(const Mesh *mesh, Complex *spectrum);
