// One time step of all the animals.
#pragma once

#include "agents/core/agents.h"
#include "base/clock.h"

// What a hunt adds to a step.
typedef struct {
    const Surroundings *surroundings;
    // Collective, and may be NULL. Kills and books those of the `moved` fish that are caught, and
    // returns whether any rank had any.
    bool (*feed)(void *state, Stopwatch *watch);
    void *state;
} Predators;

// Collective. `predators` may be NULL. After a failure the fish are as they were.
bool agents_step(Agents *agents, const Predators *predators, Stopwatch *watch, Error *error);

// Collective. Tells the rules that the fish are in place. A step ends with it, and so must a start.
void agents_between_steps(Agents *agents);

// Collective. The work of the busiest rank in each step over the mean of all ranks'; 1 is perfect.
double agents_imbalance(const Agents *agents);

// The parts of a step, in their order.

// Asks the rules what they will do, and whom they will look at. `surroundings` may be NULL.
void prepare_species(const Agents *agents, LocalSpecies *local, KernelChoice kernel,
                     const Surroundings *surroundings);

// Collective. `kernel` is not KERNEL_FASTEST.
void agents_chart(Agents *agents, KernelChoice kernel);

// Fills `moved` with the rank's fish, one step on. Its workspaces then hold their totals.
void steer_species(const Agents *agents, LocalSpecies *local, KernelChoice kernel);

// Whether any of `moved` will look further than the halo reaches.
bool has_outgrown_halo(const LocalSpecies *local);
