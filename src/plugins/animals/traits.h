// The numbers about an animal that a rule reads by name: what snapshots hold, and its species.
#pragma once

#include "agents/core/local_species.h"
#include "plugins/section.h"

typedef enum { TRAIT_FIXED, TRAIT_SIZE, TRAIT_MAX_SPEED, TRAIT_FIELD } TraitKind;

// Where the animals of one species have one trait.
typedef struct {
    TraitKind kind;
    float value;  // if it is fixed; NaN if they lack it
    size_t field; // among the species' own
} TraitSource;

// `place` is the value of the trait "species".
TraitSource trait_source(const LocalSpecies *local, const char *name, float place);

// Of one of the species' `fish` or halo.
float trait_read(const TraitSource *trait, const LocalSpecies *local, size_t index);

// Fails unless one of these species has it. Their relations must be resolved.
bool trait_check(const Habitat *habitat, const Section *const *species, size_t count,
                 const char *name, Error *error);
