// `model = kinetic`: densities over place and heading.
#pragma once

#include "kinetic/measures/observer.h"
#include "run/setup/model.h"
#include "run/setup/setup.h"

typedef struct {
    Kinetic *kinetic;
    Observer *observer;
} KineticState;

extern const Model kinetic_model;

// For a model that has densities in its ocean. The rest of kinetic_model serves it as it is.
bool densities_resolve(const ModelInput *input, const Host *host, Error *error);
Footprint densities_footprint(const Scenario *scenario, const Host *host, int ranks);
Parallelism densities_parallelism(const ModelInput *input);
KineticState *densities_new(const ModelInput *input, const Host *host); // all zero
void densities_serialise(void *state, const Checkpoint *checkpoint);

// Collective. Appends the linear stability on rank 0, as CSV with comments that start with #.
bool stability_report(const Setup *setup, const Team *team, Text *out, Error *error);
