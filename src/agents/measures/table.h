// The measures of each species: those that all have, and then those of its rules. Their bits do not
// depend on the ranks or threads.
#pragma once

#include "agents/core/agents.h"
#include "store/tables/measures.h"

// Collective. Returns the number of animals that are alive or were eaten by another species.
int64_t agents_measure(Agents *agents, Measures *measures);

// Every measure that a species can have, by number; NULL past the last.
const MeasureInfo *species_measure(size_t number);
extern const MeasureTable species_measures;

// Collective.
Vec3 species_centre(const Agents *agents, const LocalSpecies *local);

extern const MeasureSet motion_measures;

// For each owned fish, the squared distance to the nearest other within `reach`, or infinity. Given
// `marks`, it is that to any marked one. The census must span the reach. The caller frees the
// result. Not collective.
float *nearest_within(const Agents *agents, const LocalSpecies *local, double reach,
                      const FieldValue *marks);

extern const MeasureSet nearest_measures;

extern const MeasureSet group_measures;

// Collective. For a species that can be eaten, and has its `total`. The names depend on who eats
// it, so the set only declares them.
void measure_losses(const Agents *agents, const LocalSpecies *prey, Measures *measures);
extern const MeasureSet loss_measures;
