// What the handles of the public interface hold.
#pragma once

#include "baitball/baitball.h"
#include "run/setup/simulation.h"

struct BaitballScenario {
    Team *team;
    Setup setup;
};

struct BaitballSimulation {
    Simulation inner;
    BaitballScenario *own_scenario; // if it came from a checkpoint
    char *changes;                  // its own run.changes, since simulations may share a scenario
    Text added_rules;
    bool is_broken; // a call was cut off while it changed the state
    // What the last call returned:
    Text text;
    LIST(BaitballMeasured) measured;
};

// Takes over a simulation that has started.
BaitballSimulation *handle_new(const Simulation *inner);

// Exchanges its own run.changes with the scenario's. Each call is followed by another.
void handle_swap_changes(BaitballSimulation *simulation);

// NULL if it has none.
static inline struct Agents *handle_agents(const Simulation *inner) {
    const Model *model = inner->setup->model;
    return model->agents ? model->agents(inner->state) : NULL;
}

// Of a list that ends with NULL, or is NULL itself.
static inline size_t count_strings(const char *const *strings) {
    size_t count = 0;
    while (strings && strings[count]) {
        count++;
    }
    return count;
}

// Collective, within a guarded call, whose team it sets. Its setup is still empty.
BaitballScenario *scenario_handle_new(MPI_Comm communicator);
