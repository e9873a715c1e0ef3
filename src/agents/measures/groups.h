// Groups: sets of animals of a species that are linked by gaps below its group_distance.
#pragma once

#include "agents/agents.h"
#include "agents/measures/bonds.h"

// Collective, and exact.
GroupTally count_groups(const Agents *agents, const Shoal *shoal);
