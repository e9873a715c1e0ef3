// One time step of all the animals.
#pragma once

#include "agents/core/agents.h"
#include "base/clock.h"

// What a hunt adds to a step.
typedef struct {
    const Surroundings *surroundings;
    // Collective, and may be NULL. Marks those of the `moved` fish that are caught as gone.
    void (*feed)(void *state, Stopwatch *watch);
    void *state;
} Predators;

// Collective. `predators` may be NULL. After a failure the fish are as they were.
bool agents_step(Agents *agents, const Predators *predators, Stopwatch *watch, Error *error);

// Collective. Tells the rules that the fish are in place. A step ends with it, and so must a start.
void agents_between_steps(Agents *agents);

// Collective. The busiest rank's work since the start over the mean of all ranks'; 1 is perfect.
double agents_imbalance(const Agents *agents);

// Fills `moved` with the owned fish, one step on. Returns the sum of their numbers of neighbours.
// `surroundings` may be NULL. Not collective.
int64_t steer_species(Agents *agents, LocalSpecies *local, KernelChoice kernel,
                      const Surroundings *surroundings);
