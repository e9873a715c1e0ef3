// Where a species is and how it moves, as a whole. Both calls are collective.
#pragma once

#include "agents/agents.h"
#include "store/measures.h"

Vec3 shoal_centre(const Agents *agents, const Shoal *shoal);

// `count` is the number of its fish on all ranks.
void measure_motion(const Agents *agents, const Shoal *shoal, int64_t count, Measures *measures);
