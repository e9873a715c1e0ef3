// The manifest of a sweep's folder: the settings that it was begun with, so that no other sweep's
// cases get mixed in, and the sizes that it has had.
#pragma once

#include "run/output/folder.h"
#include "store/files/lock.h"
#include "sweep/plan/numbering.h"
#include "sweep/plan/plan.h"

// None of these is collective. The caller frees the numbering's items. The first two need the
// plan's files to have been measured.

// Refuses a folder that holds another sweep, or a run, or files of the user's by the same names.
// It changes nothing, and leaves the numbering empty if the folder is free.
bool manifest_read(const char *folder, const Plan *plan, Numbering *numbering, Error *error);

// Starts the folder with copies of the plan's files, or makes room in it for more points or
// replicates, if need be.
bool manifest_update(const char *folder, const Plan *plan, Numbering *numbering, Error *error);

// A new reference to the meanings of all results that its cases might have, as from
// meanings_declared. The manifest keeps them, for a reader that lacks the plug-ins.
json_t *manifest_meanings(const char *folder, const Plan *plan);

// Locks the files that all shards share, waiting for any other holder.
Lock *sweep_lock(const char *folder, Error *error);

// Collective. The plan and the numbering that a folder holds. Release both even after a failure.
bool manifest_load(const char *folder, const Team *team, Plan *plan, Numbering *numbering,
                   Error *error);

// Collective. As plan_setup, with a line in `notices` for each way in which the case differs from
// what an earlier release ran.
bool upgrade_case(const Plan *plan, const Team *team, const char *values, int64_t seed,
                  Setup *setup, Text *notices, Error *error);

// Collective. If this release would answer some case differently from the one that began the
// folder, it says so in plan->superseded, with the command that runs the cases again.
void upgrade_review(Plan *plan, const Team *team, const char *folder);
