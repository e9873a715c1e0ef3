// Groups are sets of animals of a species that are linked by gaps below its group_distance. Calls
// are collective.
#pragma once

#include "agents/core/agents.h"
#include "base/clock.h"

// A rank holds parts of groups. One part of each group, on any rank, stands for all of it.
typedef struct {
    size_t parts;    // some have no animals
    uint32_t *part;  // of each of the rank's own `fish`
    int64_t *sizes;  // by part: the animals in its whole group
    uint64_t *heads; // by part: the part_name of the one that stands for its group
} AnimalGroups;

// The species must have a census that spans its group_distance.
AnimalGroups animal_groups_find(const Agents *agents, const LocalSpecies *local);
void animal_groups_release(AnimalGroups *groups);

// Before each step. Notes where the animals that may be eaten are in their groups: as whales begin
// an attack, and at each multiple of a look_back.
void note_places(Agents *agents, bool whales_attack, Stopwatch *watch);
