// The other species that a rule looks at, as [relation.NAME] sections ask.
#pragma once

#include "agents/kernel/neighbour_list.h"
#include "agents/species/relation.h"

typedef struct {
    const Section *section;
    const Relation *relation;
    const LocalSpecies *other;
    size_t watch; // its number in the job
    float reach;
    RuleWeight weight;
    FieldValue *const *handling; // if not NULL, only those for which it is zero act
} Related;

typedef struct {
    size_t count;
    Related items[MAX_SECTIONS];
} RelatedList;

#define FOR_RELATED(related, list)                                                                 \
    for (const Related *(related) = (list)->items; (related) < (list)->items + (list)->count;      \
         (related)++)

// Appends one side of a relation, and has the job look that far at the other.
static inline Related *relate(RelatedList *list, const RuleContext *context, SteeringJob *job,
                              const Section *section, double reach) {
    const Relation *relation = section->values;
    LocalSpecies *other = local_species(
        context->agents, relation->actor == context->species ? relation->object : relation->actor);
    list->items[list->count] =
        (Related){section, relation, other, job_watch(job, (Watch){other, reach}), (float)reach};
    return &list->items[list->count++];
}

// predation.c keeps this field, for a species that takes time over its prey.
#define HANDLING_FIELD "handling_steps"

// For each of its `fish`, the steps until it can hunt again; NULL if it never has to wait.
static inline FieldValue *const *handling_steps(const LocalSpecies *local) {
    for (size_t k = 0; k < local->fish.field_count; k++) {
        if (strcmp(local->fields[k]->name, HANDLING_FIELD) == 0) {
            return &local->fish.fields[k];
        }
    }
    return NULL;
}

// The relation, if the context's species is the one that acts, with some weight.
static inline const Relation *acted_by(const RuleContext *context, const Section *section) {
    const Relation *relation = section->values;
    return relation->actor == context->species && relation->weight > 0 ? relation : NULL;
}
