// Sums over connected cells of a grid. They are integers, so the order of adding never matters.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/maths/vec3.h"

typedef __int128 WideSum;

// A cell's coordinates: X and Y run on past periodic faces, and the next two stay in the grid.
enum { PLANE = 2, COORDINATES = 2 * PLANE };

typedef struct {
    int32_t at[PLANE]; // cells
} Shift;

// The first cell in the grid's order names a patch, unless one is marked.
enum { MARKED = -1 };

// All sums are weighted by rho.
typedef struct {
    WideSum mass, rho, flux[PLANE];
    WideSum first[COORDINATES], second[COORDINATES][COORDINATES];
    int32_t low[COORDINATES], high[COORDINATES];
    int64_t name;
    Shift name_shift;    // of that cell, from its place in the grid
    bool circles[PLANE]; // it meets itself round the ocean, so running on means nothing there
} Patch;

static inline void patch_shift(Patch *patch, Shift shift) {
    const WideSum by[COORDINATES] = {shift.at[X], shift.at[Y]};
    for (int a = 0; a < COORDINATES; a++) {
        for (int b = 0; b < COORDINATES; b++) {
            patch->second[a][b] +=
                by[a] * patch->first[b] + by[b] * patch->first[a] + by[a] * by[b] * patch->mass;
        }
    }
    for (int axis = 0; axis < PLANE; axis++) {
        patch->first[axis] += by[axis] * patch->mass;
        patch->low[axis] += shift.at[axis];
        patch->high[axis] += shift.at[axis];
        patch->name_shift.at[axis] += shift.at[axis];
    }
}

static inline void patch_add(Patch *sum, const Patch *part) {
    sum->mass += part->mass;
    sum->rho += part->rho;
    for (int axis = 0; axis < PLANE; axis++) {
        sum->flux[axis] += part->flux[axis];
        sum->circles[axis] |= part->circles[axis];
    }
    for (int a = 0; a < COORDINATES; a++) {
        sum->first[a] += part->first[a];
        sum->low[a] = part->low[a] < sum->low[a] ? part->low[a] : sum->low[a];
        sum->high[a] = part->high[a] > sum->high[a] ? part->high[a] : sum->high[a];
        for (int b = 0; b < COORDINATES; b++) {
            sum->second[a][b] += part->second[a][b];
        }
    }
    if (part->name < sum->name) {
        sum->name = part->name;
        sum->name_shift = part->name_shift;
    }
}
