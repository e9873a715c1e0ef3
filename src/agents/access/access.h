// How a program changes the fish, and lists their neighbours.
#pragma once

#include "agents/core/agents.h"
#include "baitball/baitball.h"

// Changes that a program makes to the fish between two steps. Calls are collective, and one that
// fails changes nothing. baitball.h says what a list holds.
bool agents_set(Agents *agents, LocalSpecies *local, const BaitballAgentList *list, Error *error);
bool agents_add(Agents *agents, LocalSpecies *local, const BaitballAgentList *list,
                int64_t *first_id, Error *error);
bool agents_remove(Agents *agents, LocalSpecies *local, const BaitballAgentList *list,
                   Error *error);

// Lists the neighbours of every fish, within any radius, for a program that works on whole arrays.
typedef struct {
    int64_t id, other;
    Vec3 offset;          // m, to the other's nearest image
    float velocity[AXES]; // the other's
} NeighbourPair;

typedef LIST(NeighbourPair) NeighbourPairs;

// Collective. For this rank's own fish, in the order of both ids. Free its `items`, even after a
// failure.
bool agents_find_pairs(Agents *agents, const LocalSpecies *local, LocalSpecies *seen, double radius,
                       NeighbourPairs *pairs, Error *error);
