// A model in motion. Calls are collective.
#pragma once

#include "run/setup/changes.h"
#include "run/setup/setup.h"

typedef struct {
    const Setup *setup;
    const Team *team;
    void *state;
    Changes changes;
    double time;
    int64_t steps;
    Stopwatch watch; // of the steps alone, since it was started or loaded
    Traffic traffic; // likewise
    Measures measures;
    int64_t measured_step;
    Text warnings;          // all so far, a line each
    size_t warnings_loaded; // the length of those that came from a checkpoint
} Simulation;

// The setup and the team must outlive it. After a failure there is nothing to release.
bool simulation_start(Simulation *simulation, const Setup *setup, const Team *team, Error *error);
void simulation_save(Simulation *simulation, const Checkpoint *checkpoint);

// It must be released even if the reader then reports a failure.
void simulation_load(Simulation *simulation, const Setup *setup, const Checkpoint *checkpoint);

void simulation_release(Simulation *simulation);

// As Model.step.
bool simulation_step(Simulation *simulation, double until, Error *error);

// The measures of the present state; valid until the next step.
const Measures *simulation_measure(Simulation *simulation);

// Whether the time has come to `moment`, allowing for the rounding in a sum of steps.
bool simulation_reached(const Simulation *simulation, double moment);
bool simulation_finished(const Simulation *simulation);

// Collective. Writes the distributions as they stand, if there are any.
bool simulation_write_distributions(const Simulation *simulation, const char *folder, Error *error);
