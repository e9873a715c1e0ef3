// When the fish are sorted, and how far they may then swim before they are sorted again. A sort
// gives each fish a new anchor, which is where it should be halfway to the next sort. It sends the
// fish to the rank that owns that place, and makes all halos and lists stale.
// Its time and its choices follow from exact reductions, so they are the same on any
// ranks. Calls are collective.
#pragma once

#include "agents/core/agents.h"
#include "agents/neighbours/travel.h"

// From one set of places to another, for this rank's fish. Not collective.
Travel travel_between(const Agents *agents, uint32_t *const from[AXES], uint32_t *const to[AXES],
                      size_t count);

// Makes each species' Travel hold for all ranks.
void travels_reduce(const Agents *agents, Travel *travels);

// Of each species' `fish` from their anchors, between steps.
void agents_travels(const Agents *agents, Travel *travels);

// Whether the fish must be sorted, after these travels from their anchors. Not collective.
bool agents_outswam_lists(const Agents *agents, const Travel *travels);

// Sorts each species' `moved` into its `fish`. With `to_last`, they have just been steered, and get
// the skin that will cost least. Without it they get none.
void agents_sort(Agents *agents, bool to_last);

// Likewise with no skin, and with rows for the reaches that they have.
void agents_anchor(Agents *agents);

// Sorts fish that are on the right ranks by the anchors that they have. Not collective.
void species_sort(Agents *agents, LocalSpecies *local);

// Both move the cuts between the ranks, so a sort must follow. The second does so only if that is
// due, by the work of the rows that were just steered, and that on the busiest rank.
void agents_share_out(Agents *agents, const WorkSamples *samples);
void agents_balance(Agents *agents, double most_steering);

// The rank's share of a species, in the order that its fish would have on a single rank. Between
// steps; it may use `moved`.
const FishArray *fish_in_order(Agents *agents, LocalSpecies *local);
