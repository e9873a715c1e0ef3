// The [pod] and [bubbles] sections: their keys, checks and automatic values.
#pragma once

#include "agents/core/step_limits.h"
#include "hunt/settings.h"
#include "input/ocean.h"

// Checks the [pod] and its [bubbles], and works out the values left to `auto`.
bool pod_resolve(const Scenario *scenario, const Ocean *ocean, PreyStart prey, Text *warnings,
                 Error *error);

// Settles how many hunts the pod makes. For a run that lasts until they are over, it gives the
// seconds that they usually take at most, and those after which the run gives up.
bool pod_plan_hunts(const Section *section, bool is_open_ended, double *usual_time,
                    double *longest_time, Error *error);

void pod_limit_step(const Section *section, StepLimits *limits);
