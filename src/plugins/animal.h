// The animals of a species in one step, as a plug-in's rule or measure is given them.
#pragma once

#include "agents/core/agents.h"
#include "baitball/extend.h"
#include "plugins/context.h"
#include "plugins/kernel/visit.h"

// What is the same for all of them.
typedef struct {
    const LocalSpecies *local, *seen;
    BaitballContext context;
    RandomKey traits, streams;
    float radius;     // 0 for no neighbours
    float blind_edge; // as in SteeringJob
    const Chart *chart;
    const Appearance *appearance;
} AnimalSource;

// By the chart and the appearance that `seen` has in a step.
AnimalSource animal_source(const RuleContext *context, const Section *section, void *data,
                           const LocalSpecies *seen, double radius);

// The arguments of one call. It must not be moved.
typedef struct {
    BaitballContext context;
    BaitballAnimal animal;
    RandomStream stream;
} AnimalCall;

// It leaves out the fields.
void animal_call_init(AnimalCall *call, const AnimalSource *source, const Neighbourhood *near);
