// An animal and its neighbours of one species, as a plug-in's rule or measure is given them.
#pragma once

#include "agents/core/agents.h"
#include "baitball/extend.h"
#include "plugins/context.h"
#include "plugins/kernel/visit.h"

// What is the same for all the animals of a species in one step.
typedef struct {
    const LocalSpecies *local;
    BaitballContext context;
    RandomKey streams;
} AnimalSource;

AnimalSource animal_source(const RuleContext *context, const Section *section, void *data);

// The arguments of a call. It must not be moved.
typedef struct {
    BaitballContext context;
    BaitballAnimal animal;
    RandomStream stream;
} AnimalCall;

// It may then serve any number of animals in turn. They see nothing yet, and have no fields.
void animal_call_init(AnimalCall *call, const AnimalSource *source);

// Turns to one of the species' `fish`.
void animal_call_describe(AnimalCall *call, const AnimalSource *source, size_t index);

// How the animals of one species see those of another, or of their own.
typedef struct {
    const LocalSpecies *local;
    const Chart *chart; // of those that are seen
    const Appearance *appearance;
    float radius;
    float blind_edge; // as in SteeringJob
} Outlook;

Outlook outlook_new(const LocalSpecies *local, const Chart *chart, const Appearance *appearance,
                    double radius);

// Returns how many it sees. `found` has room for all that are listed.
size_t list_neighbours(const Outlook *outlook, const Neighbourhood *near, BaitballNeighbour *found);
