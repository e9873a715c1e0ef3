// Warns of a sweep's settings that can never take effect. Not collective.
#pragma once

#include "sweep/plan/plan.h"

// Collective.
void plan_warn_of_idle_settings(const Plan *plan, const Team *team, Text *warnings);
