// Where the fish of a species are between two steps, for whatever measures them. It has a halo and
// a chart of its own, so taking one never changes a run.
#pragma once

#include "agents/core/agents.h"

typedef struct Census {
    Halo halo;
    Chart chart;
    double reach;   // m; within which most have a neighbour, if they school
    double strayed; // m; no rank has a fish of any species further outside its region
} Census;

// Collective. Charts all that lie within `range` metres of any animal of this rank, or within
// `reach`. The halo lies beyond the species' `fish` until its next census or step.
void census_take(Census *census, Agents *agents, LocalSpecies *local, double reach, double range);
void census_release(Census *census);

// The reach that suits a species as it schools now.
double census_reach(const Grid *grid, const LocalSpecies *local);

// `near` has the numbers on the chart of all others within the radius, and perhaps a few more.
typedef void VisitFish(void *state, size_t index, const FishIndex *near, size_t count);

// Visits each of the rank's own fish, on all threads, by the census that the species has. With
// `nearest_only`, `near` need hold no more than the nearest. Not collective.
void census_visit(const Agents *agents, const LocalSpecies *local, double radius, bool nearest_only,
                  VisitFish *visit, void *state);
