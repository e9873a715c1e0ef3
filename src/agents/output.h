// The fish in snapshots and checkpoints, and the cost of their steps in the summary.
#pragma once

#include <jansson.h>

#include "agents/core/agents.h"
#include "store/checkpoint.h"
#include "store/snapshot.h"

enum { COMMON_FIELDS = 4 };

// The id, the place, the velocity and the alarm, in that order. The place is given. The others read
// from `fish`, whatever the source of their points.
void describe_fish(const FishArray *fish, Field place, Field fields[COMMON_FIELDS]);

// A Field's `read`, for a source that is a member of FishArray with an array for each axis.
void read_components(const void *arrays, size_t point, void *values);

// Collective. Adds every species, and the obstacles.
void agents_write(Agents *agents, Snapshot *snapshot);

// Collective. Adds to the summary's `performance` object.
void agents_report(const Agents *agents, json_t *performance);

// With their obstacles. Both calls are collective.
void agents_save(Agents *agents, const Checkpoint *checkpoint);

// On any number of ranks. It reads no file that the scenario names. If the reader has failed by
// the end, the agents are fit only to be released.
Agents *agents_load(const Habitat *habitat, const Checkpoint *checkpoint);
