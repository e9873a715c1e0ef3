// Applies the steering rules to a shoal, on all threads, with the best kernel for the processor.
#pragma once

#include "agents/kernel/kernel.h"
#include "agents/shoal.h"

typedef struct {
    const Grid *grid;
    KernelChoice kernel;
    double dt;
    RandomKey key;                    // the seed, the species' number and the step
    const Surroundings *surroundings; // or NULL
} SteeringStep;

// Fills `moved` with the owned fish, one step on. Returns the sum of their numbers of neighbours.
int64_t steer_shoal(Shoal *shoal, const SteeringStep *step);
