// The densities in motion. Transport is exact, through an integrating factor, and turning is
// integrated by a fourth-order Runge-Kutta method with error control. All calls are collective.
#pragma once

#include "base/clock.h"
#include "kinetic/tableau.h"
#include "kinetic/turning/turning.h"
#include "store/checkpoint.h"

typedef struct {
    Problem problem;
    Space space;
    Harmonics *harmonics;
    Turning *turning;
    // Each has an array per density. Only those that turn have rates.
    Complex **u, **trial, **rates[STAGES];
    Complex *estimate; // of one density's error
    Complex *phases_y; // working space, by heading and ky
    bool has_first_rate;
    double time;
    double longest_step, next_step, last_error;
    int64_t evaluations, rejections;
} Kinetic;

// From a checked scenario, which must outlive it. The densities are zero until they are started or
// loaded.
Kinetic *kinetic_new(const Scenario *scenario, const Host *host, const Team *team,
                     double longest_step);
bool kinetic_start(Kinetic *kinetic, int64_t seed, Error *error);
void kinetic_release(Kinetic *kinetic);

// Takes one step, which ends no later than `until`. If the solution diverges, it fails and leaves
// the last good state.
bool kinetic_step(Kinetic *kinetic, double until, Stopwatch *watch, Error *error);

// Collective. Saves them, or loads them into new, empty densities.
void kinetic_serialise(Kinetic *kinetic, const Checkpoint *checkpoint);
