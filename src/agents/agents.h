// All the fish of a simulation, spread over the ranks in slabs. Calls are collective unless noted.
#pragma once

#include "agents/migration.h"
#include "agents/steering.h"
#include "base/clock.h"

// The [agents] section.
typedef struct {
    KernelChoice kernel;
    int64_t balance_every;
} AgentsKeys;

extern const SectionType agents_section;

typedef struct {
    const Team *team;
    const AgentsKeys *keys;
    int64_t seed;
    double dt;
    Grid grid;
    Slabs slabs;
    Migration migration;
    LIST(Shoal) shoals;
    int64_t first_count; // of all fish on all ranks
    int64_t step;
    int64_t agent_steps, neighbours, work; // on this rank, since the start
} Agents;

// Checks the [agents] and [species.NAME] sections, and works out their `auto` values.
bool agents_resolve(const Scenario *scenario, const Ocean *ocean, const Team *team, Error *error);

// From a resolved scenario, which must outlive the agents. NULL on failure.
Agents *agents_new(const Scenario *scenario, const Ocean *ocean, const Team *team, int64_t seed,
                   double dt, Error *error);
void agents_release(Agents *agents);

// The first half of a step: fills each shoal's `moved`. `surroundings` may be NULL. Not collective.
void agents_steer(Agents *agents, const Surroundings *surroundings);

// The second half: moves the cuts if need be, exchanges fish and halos, and sorts.
void agents_regroup(Agents *agents, Stopwatch *watch);

// The busiest rank's work since the start over the mean of all ranks'; 1 is perfect.
double agents_imbalance(const Agents *agents);
