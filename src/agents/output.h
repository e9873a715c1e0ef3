// The fish in snapshots, and the cost of their steps in the summary.
#pragma once

#include <jansson.h>

#include "agents/agents.h"
#include "store/snapshot.h"

// Collective. Adds every species, and the obstacles.
void agents_write(const Agents *agents, Snapshot *snapshot);

// Collective. Adds to the summary's `performance` object.
void agents_report(const Agents *agents, json_t *performance);
