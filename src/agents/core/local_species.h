// One species on one rank.
#pragma once

#include "agents/core/rule.h"
#include "agents/neighbours/halo.h"

// What was chosen when the fish were last sorted, in metres.
typedef struct {
    double reach; // how far most of them look
    double skin;  // by which two of them may come closer before the next sort
    double stray; // how far one may get from its anchor, which bounds that for two species
} Leeway;

typedef struct {
    Watch watch; // for which they were made
    LIST(BlockLists) blocks;
} KeptLists;

typedef struct LocalSpecies {
    const char *name;
    const Section *section;
    const Species *species;
    RuleContexts rules;
    KernelChoice kernel;                          // that its rules were last taken for
    const AnimalField *fields[MAX_ANIMAL_FIELDS]; // as many as `fish` has
    double obstacle_range;
    double usual_reach; // m; how far it looks, as far as is known before its first step
    // Those of its fields that are marked so; NULL for none.
    FieldValue *const *radii, *const *traits;
    SteeringJob job;
    LIST(Workspace) workspaces; // by thread

    // Between steps, `fish` holds the rank's own fish, in the order of `hash`. Within a step, their
    // halo lies beyond them, and `moved` holds the next state.
    FishArray fish, moved;
    bool has_lost; // whether any of `moved` is gone
    Leeway leeway;
    Grid grid; // its own rows
    SpatialHash hash;

    // These last from one sort to the next:
    Halo halo;
    Chart chart;
    LIST(float) covered;  // m; for each of `fish`, the radius for which the halo is enough
    LIST(KeptLists) kept; // for each watch

    Appearance appearance;
    const struct Census *census; // set while it is measured
    int64_t total;               // on all ranks; likewise
    int64_t added, removed;      // by a program, on all ranks
} LocalSpecies;

// Marks one of `moved` as gone. Any thread may do so.
static inline void local_lose(LocalSpecies *local, size_t index) {
    local->moved.id[index] = FISH_GONE;
#pragma omp atomic write
    local->has_lost = true;
}

// The skin on the lists of one species for another, or for itself.
static inline double skin_between(const LocalSpecies *local, const LocalSpecies *seen) {
    return local == seen ? local->leeway.skin : local->leeway.stray + seen->leeway.stray;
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
