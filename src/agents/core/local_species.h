// One species on one rank.
#pragma once

#include "agents/core/rule.h"

typedef struct LocalSpecies {
    const char *name;
    const Section *section;
    const Species *species;
    RuleContexts rules;
    const AnimalField *fields[MAX_ANIMAL_FIELDS]; // as many as `fish` has
    double obstacle_range;
    int64_t not_finite; // of `moved`
    SteeringJob job;

    double row_reach; // m; the next sort makes its rows at least this wide, or a plane wide for 0
    Grid grid;        // its own rows
    uint32_t thinner; // its planes in each of those that ranks own

    // Between steps, `fish` holds the state in the order of `hash`: the rank's own fish, with the
    // halo before and after them. Within a step, `moved` holds the next state, unsorted.
    FishArray fish, moved;
    SpatialHash hash;
    Span owned, owned_rows;
    int64_t total;          // on all ranks; set while it is measured
    int64_t added, removed; // by a program, on all ranks
} LocalSpecies;

static inline Neighbours neighbours_in(const LocalSpecies *local, double reach) {
    return neighbours_new(&local->grid, &local->hash, &local->fish, reach);
}

// The plane, as the slabs count them.
static inline int32_t slab_plane(const LocalSpecies *local, const Row *row) {
    return (int32_t)(row->plane / local->thinner);
}

static inline size_t owned_count(const LocalSpecies *local) {
    return local->owned.end - local->owned.first;
}

// The same rule as it applies to another species; NULL if it does not.
static inline const RuleContext *same_rule_in(const LocalSpecies *local,
                                              const RuleContext *context) {
    for (size_t i = 0; i < local->rules.count; i++) {
        if (local->rules.items[i].number == context->number) {
            return &local->rules.items[i];
        }
    }
    return NULL;
}

// One of a rule's fields, for each of `fish`.
static inline FieldValue *rule_field(const RuleContext *context, size_t field) {
    return context->local->fish.fields[context->first_field + field];
}

typedef struct {
    char chars[sizeof "species/" + MAX_NAME_LENGTH];
} GroupName;

// Where snapshots and checkpoints hold it.
GroupName species_group(const LocalSpecies *local);

// It takes no memory for fish yet. Its contexts point to it, so it must not be moved.
void local_species_init(LocalSpecies *local, struct Agents *agents, const Habitat *habitat,
                        const Section *section);
void local_species_release(LocalSpecies *local);

// How many fields its rules give an animal of the species.
size_t count_fields(const Habitat *habitat, const Section *species);
