// A predator that chooses its prey. Its rule keeps these fields, and in each step notes the one
// animal that it strikes at. Halos carry the note, so the next step settles the strike as it does
// any capture, and the predator takes no other prey.
#pragma once

#include <string.h>

#include "agents/core/local_species.h"

// They follow each other: the two halves of its aim, and the count of those that it has eaten.
enum { AIM_LOW, AIM_HIGH, STRIKE_CATCH, STRIKE_FIELDS };
#define AIM_LOW_FIELD "aim_low"
#define AIM_HIGH_FIELD "aim_high"

// By the number of the prey's species, and its id. An aim of 0 is at nobody.
static inline uint64_t aim_at(size_t species, int64_t id) {
    return (uint64_t)id * MAX_SECTIONS + species + 1;
}

static inline uint64_t aim_of(FieldValue *const *strikes, size_t predator) {
    return (uint64_t)strikes[AIM_HIGH][predator].whole << 32 | strikes[AIM_LOW][predator].whole;
}

// The first of those fields in its `fish`; NULL if the species takes whatever it reaches.
static inline FieldValue *const *strikes_of(const LocalSpecies *local) {
    for (size_t k = 0; k < local->fish.field_count; k++) {
        if (strcmp(local->fields[k]->name, AIM_LOW_FIELD) == 0) {
            return &local->fish.fields[k];
        }
    }
    return NULL;
}
