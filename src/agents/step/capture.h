// Which predator takes which prey in a step, where some can take only one. The two sides of a
// capture may be on different ranks, and each works out the same pair from its halo.
#pragma once

#include "agents/core/local_species.h"
#include "agents/species/relation.h"

// An `eat` relation.
typedef struct {
    const Section *section;
    const Relation *relation;
    LocalSpecies *predators, *prey;
    FieldValue *const *handling; // not zero for a predator that can take nothing; may be NULL
    FieldValue *const *strikes;  // see strikes.h; may be NULL
    size_t prey_number;          // among the species
} FoodLink;

typedef struct {
    size_t count;
    FoodLink links[MAX_SECTIONS];
    double dt, last_step; // s; the second is 0 before the first step
} FoodWeb;

// The numbers are places in each species' `fish`.
typedef struct {
    const FoodLink *link;
    size_t predator, prey;
    double squared; // of the least distance between them in the last step
} Capture;

typedef LIST(Capture) Captures;

// How far apart two animals can be that passed within the catch distance in the last step. The
// halo must be twice as thick.
double catch_reach(const Relation *relation, double dt);

// Appends the captures by some of a species' `fish` and halo. They are right wherever this rank
// owns either animal, and no prey is in two of them.
void find_captures(const FoodWeb *web, const LocalSpecies *predators, Span among, Captures *found);
