// Sweeps of format version 1. Such a plan keeps its scenario in that version, and each case is
// upgraded once it has its values, since what a key meant could depend on another.
#pragma once

#include "sweep/plan/plan.h"

// Collective. A sweep file that states no version takes that of the sweep in `folder`, so that the
// command which began a sweep still continues it.
void upgrade_adopt_version(Document *sweep, const Team *team, const char *folder);

// Gives the plan's scenario and its overrides the sweep's version, before they are interpreted.
bool upgrade_mark_scenario(Plan *plan, Error *error);

// Makes the keys of the plan's version known to its axes.
void upgrade_offer_keys(Plan *plan);

// Once the plan has its axes: refuses those that were evidently written for another version, and
// writes out plan->scenario.
bool upgrade_finish_plan(Plan *plan, Error *error);

// Moves the scenario's keys from the identity in a manifest of version 1 into a document. There, a
// key that is left out has its old default. False for a current manifest.
bool upgrade_identity(json_t *manifest, Document *scenario);

// Collective. As plan_setup, with a line in `notices` for each way in which the case differs from
// what an earlier release ran.
bool upgrade_case(const Plan *plan, const Team *team, const char *values, int64_t seed,
                  Setup *setup, Text *notices, Error *error);

// Collective. If this release would answer some case differently from the one that began the
// folder, it says so in plan->superseded, with the command that runs the cases again.
void upgrade_review(Plan *plan, const Team *team, const char *folder);
