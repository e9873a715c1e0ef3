// A LAMMPS dump as a table. Each frame has items that give its step and its box, and then
// "ITEM: ATOMS" with the headings. `dump atom` gives places as shares of the box, xs, ys and zs.
#pragma once

#include "base/error.h"
#include "base/maths/vec3.h"
#include "base/memory.h"

typedef struct {
    Vec3 low, size;
    size_t scaled_cells[AXES]; // counted from 1; 0 if that axis is not given in shares
} LammpsBox;

bool is_lammps_item(const char *line);

// Rewrites the first lines of a dump as a plain header, in which xs is x. An error has no place.
bool lammps_make_header(Strings *lines, LammpsBox *box, Error *error);

// The place that a cell's value stands for. A box of zeros changes nothing.
double lammps_unscaled(const LammpsBox *box, size_t cell, double value);
