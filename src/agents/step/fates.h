// Who is eaten, and by whom. Every kill goes through fates_kill, which gives it a row in fates.csv
// and a part in the measures of selection.
#pragma once

#include "agents/core/agents.h"
#include "agents/core/fate_records.h"

#define FATES_HEADER                                                                               \
    "time,species,id,x,y,z,eaten_by,eater,size,max_speed,speed,alarm,centrality,group_size,"       \
    "noted_at\n"

typedef struct {
    const Section *relation; // of kind `eat`; NULL for a whale
    int64_t id;              // or the whale's number
} Eater;

// Readies new agents for their first kill. Not collective.
void fates_begin(Agents *agents);

// Marks one of `moved`, which has been steered and is not gone, as eaten. Any thread may do so.
void fates_kill(LocalSpecies *prey, size_t index, Eater eater);

// Collective. Books the species' fresh kills, once their step can no longer fail. They must all be
// by whales, or all by other species.
void fates_book(Agents *agents, LocalSpecies *prey, bool by_whales);

// Collective.
void fates_serialise(Agents *agents, const Checkpoint *checkpoint);

// Whether a whale or another species can eat it.
bool can_be_eaten(const Agents *agents, const LocalSpecies *local);
