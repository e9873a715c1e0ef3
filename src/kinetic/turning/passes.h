// Lists the transforms that one density's turning needs, once its terms are chosen.
#pragma once

#include "kinetic/turning/sensing.h"

typedef struct {
    TurningTask task;
    // Those that put fields on the grid for all sharers, and then those of pairs.
    LIST(FftPass) all;
    size_t shared;
    int fields; // in all of them
    // What the lists point to, with room for any density.
    TurningPass *contexts;
    FieldReach *reaches;
    const Sensing **singles, **merged;
} Passes;

// `task` has all that is the same for every density.
Passes passes_new(const Problem *problem, TurningTask task);
void passes_release(Passes *passes);

// The most fields that a density can have on the grid.
int most_grid_fields(const Problem *problem, int sharers);

// The most that any call of the transforms can have, among all sharers.
int most_transforms(const Problem *problem);

// `sensings` is by interaction.
void passes_list(Passes *passes, const Problem *problem, const TurningKernel *kernel,
                 Sensing *const *sensings, size_t density);
