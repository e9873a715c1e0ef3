// A [relation.NAME] section: what one species does about another.
#pragma once

#include "agents/species/species.h"

typedef enum {
    RELATION_IGNORE,
    RELATION_AVOID,
    RELATION_DODGE,
    RELATION_SCHOOL,
    RELATION_CHASE,
    RELATION_EAT,
} RelationKind;

typedef struct {
    RelationKind kind;
    char *of, *to;
    double radius, weight, speed, fright, catch_distance, handling_time, cluster_distance;
    // Set by relations_resolve:
    const Species *actor, *object;
} Relation;

extern const SectionType relation_section;

// Whether the species acts in a relation of this kind.
bool has_relation(const Scenario *scenario, const Section *species, RelationKind kind);

// Whether another species can eat it.
bool is_prey(const Scenario *scenario, const Section *species);

// Whether the scenario has whales, animals that the species flees, or a rule that alarms it.
bool can_take_fright(const Scenario *scenario, const Section *species);

// After the species. Checks every relation, and works out the values left to `auto`.
bool relations_resolve(const Scenario *scenario, const Ocean *ocean, Error *error);
