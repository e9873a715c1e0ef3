// Judges a sweep that matches an import, once all its cases have ended: runs its best point with
// seeds that the search never saw, at its own step and at a quarter of it.
#pragma once

#include "run/job.h"
#include "sweep/plan/plan.h"
#include "sweep/search/search.h"

// The groups of ranks that share the runs.
typedef struct {
    const Team *own;
    int number, count;
} RankGroups;

// Collective over the job's team. It does nothing while cases are left, or if the folder has this
// judgement already. Only rank 0 needs the numbering.
bool judge_fit(const Job *job, const Plan *plan, const Numbering *numbering, RankGroups groups,
               Error *error);

// The table of a fit's keys: the estimate of each, its range, and whether the data pin it down. Not
// collective.
// `best` has the coordinates of the estimate.
bool key_table_write(const CaseIndex *case_index, const Search *search, const double *best,
                     const char *folder, Error *error);
