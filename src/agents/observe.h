// What is written about the fish: measures, snapshots and the figures of the run. All collective.
#pragma once

#include "agents/agents.h"
#include "store/measures.h"
#include "store/snapshot.h"

// Adds each species' measures. Returns the number of living fish.
int64_t agents_measure(const Agents *agents, Measures *measures);

void agents_write(const Agents *agents, Snapshot *snapshot);

// Adds to the summary's `performance` object.
void agents_report(const Agents *agents, json_t *performance);
