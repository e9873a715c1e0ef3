// Whether this release would answer the cases of an earlier one's sweep as that did.
#pragma once

#include "sweep/plan/plan.h"

// Collective. As plan_setup, with a line in `notices` for each way in which the case differs from
// what an earlier release ran.
bool upgrade_case(const Plan *plan, const Team *team, const char *values, int64_t seed,
                  Setup *setup, Text *notices, Error *error);

// Collective. If this release would answer some case differently from the one that began the
// folder, it says so in plan->superseded, with the command that runs the cases again.
void upgrade_review(Plan *plan, const Team *team, const char *folder);
