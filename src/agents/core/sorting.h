// When the fish are sorted, and how far they may then swim before they are sorted again. A sort
// gives each fish a new anchor, sends it to the rank that owns that place, and makes all halos and
// lists stale. Its time and its choices follow from exact reductions, so they are the same on any
// ranks. Calls are collective.
#pragma once

#include "agents/core/agents.h"

// Bounds on how far the fish of a species have come from their anchors, in metres. Each is a
// maximum, so that one reduction serves them all.
typedef struct {
    double back[AXES], on[AXES]; // against each axis, and along it
    double squared;
} Travel;

#define NO_TRAVEL ((Travel){{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}})

// Without fmax, which is a call to the library.
static inline void travel_widen(Travel *travel, Vec3 low, Vec3 high, double squared) {
    for (int axis = 0; axis < AXES; axis++) {
        travel->back[axis] =
            -low.at[axis] > travel->back[axis] ? -low.at[axis] : travel->back[axis];
        travel->on[axis] = high.at[axis] > travel->on[axis] ? high.at[axis] : travel->on[axis];
    }
    travel->squared = squared > travel->squared ? squared : travel->squared;
}

// Whether any list might now miss a pair. There is a Travel for each species. Not collective.
bool agents_outswam_lists(const Agents *agents, const Travel *travels);

// Sorts each species' `moved` into its `fish`. `travels` is over the last `age` steps, and shows
// how thick a skin will pay. It is NULL where the next step is likely to need another sort.
void agents_sort(Agents *agents, const Travel *travels);

// Likewise, but with no skin, and with rows for the reaches that they have.
void agents_anchor(Agents *agents);

// Sorts fish that are on the right ranks by the anchors that they have. Not collective.
void species_sort(Agents *agents, LocalSpecies *local);

// Of each species' `fish`, between steps.
void agents_travels(const Agents *agents, Travel *travels);

// Both move the cuts between the ranks, so a sort must follow. The second does so only if that is
// due, by the work of the rows that were just steered.
void agents_share_out(Agents *agents, const WorkSamples *samples);
void agents_balance(Agents *agents);

// The rank's share of a species, in the order that its fish would have on a single rank. Between
// steps; it may use `moved`.
const FishArray *fish_in_order(Agents *agents, LocalSpecies *local);
