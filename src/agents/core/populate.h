// Puts the first fish in the sea, from a start or a checkpoint, so that no rank ever holds more
// than its share.
#pragma once

#include "agents/core/agents.h"

enum { FISH_BATCH = 1 << 16 };

// Gives a rank some of a species' fish, which may belong anywhere.
typedef struct {
    void *state;
    int64_t batches; // the same on every rank, though some may be empty
    // Appends up to FISH_BATCH fish, with populate_extend.
    bool (*next)(void *state, FishArray *fish, Error *error);
    void (*close)(void *state);
    bool has_anchors; // otherwise they are anchored where they are
} FishSource;

// Collective.
typedef FishSource OpenSource(const Agents *agents, const LocalSpecies *local, const void *context);

// Makes room for more fish, whose fields have their initial values. Returns the first's index.
size_t populate_extend(const LocalSpecies *local, FishArray *fish, size_t count);

// Gives their first values to the fields of `moved`, from `first` on.
void populate_fields(LocalSpecies *local, size_t first);

// Collective. Fills each species' `moved`, which is then to be sorted. With several ranks each
// source is read twice, first only to place the cuts.
bool agents_populate(Agents *agents, OpenSource *open, const void *context, Error *error);
