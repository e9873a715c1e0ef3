// Transforms a density between its spectrum and values on a grid, in double precision.
#pragma once

#include "kinetic/problem/space.h"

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

// Where one of this rank's points lies. Not collective.
static inline Vec3 mesh_place(const Mesh *mesh, size_t point) {
    const Problem *problem = mesh->space->problem;
    const size_t row = mesh->first_row + point / mesh->nx;
    return vec3(problem->lx * ((double)(point % mesh->nx) / (double)mesh->nx - 0.5),
                problem->ly * ((double)row / (double)mesh->ny - 0.5), 0);
}
