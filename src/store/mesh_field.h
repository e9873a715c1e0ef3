// A field on a regular periodic grid, of which each rank holds some rows.
#pragma once

#include <stddef.h>

typedef struct {
    const char *group, *name; // such as "density/prey" and "rho"
    const char *units;
    size_t nx, ny;
    size_t depth;  // values at each point; 0 for a dataset of two dimensions
    double lx, ly; // the grid starts at -lx/2 and -ly/2
    size_t first_row, rows;
    const double *values; // this rank's, by row, column and depth
} MeshField;
