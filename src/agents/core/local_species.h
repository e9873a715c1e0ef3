// One species on one rank.
#pragma once

#include "agents/neighbours/halo.h"
#include "agents/species/rule.h"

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

// The fields that the core keeps, after those of the rules, for a species that needs them: traits
// that a start file gave, and notes of where an animal was in its group (fates.h).
typedef enum {
    OWN_SIZE,
    OWN_PACE,
    NOTE_AT_ATTACK,
    NOTE_LATEST,
    NOTE_EARLIER,
    CORE_FIELDS
} CoreField;

typedef struct LocalSpecies {
    const char *name;
    const Section *section;
    const Species *species;
    RuleContexts rules;
    const Scenario *scenario;
    RandomKey key;                         // with the seed and the species' number
    KernelChoice kernel;                   // that its rules were last taken for
    const AnimalField *fields[MAX_FIELDS]; // as many as `fish` has
    int core_fields[CORE_FIELDS];          // the number of each among those, or UNSET
    double obstacle_range;
    double usual_reach; // m; how far it looks, as far as is known before its first step
    // Those of its fields that are marked so; NULL for none.
    FieldValue *const *radii, *const *traits;
    SteeringJob job;
    LIST(Workspace) workspaces; // by thread

    // Between steps, `fish` holds the rank's own fish, in the order of `hash`. Within a step, their
    // halo lies beyond them, and `moved` holds the next state.
    FishArray fish, moved;
    Leeway leeway;
    Grid grid; // its own rows
    SpatialHash hash;

    // These last from one sort to the next:
    Halo halo;
    Chart chart;
    LIST(float) covered;  // m; for each of `fish`, the radius for which the halo is enough
    LIST(KeptLists) kept; // for each watch

    Appearance appearance;
    struct Fates *fates;
    const struct Census *census; // set while it is measured
    int64_t total;               // on all ranks; likewise
    int64_t added, removed;      // by a program, on all ranks
} LocalSpecies;

// For each of some animals of the species; NULL if they lack it.
static inline FieldValue *core_field(const LocalSpecies *local, const FishArray *fish,
                                     CoreField field) {
    return local->core_fields[field] == UNSET ? NULL : fish->fields[local->core_fields[field]];
}

// Of one of some animals of the species, which may be in their halo.
static inline Traits traits_of_fish(const LocalSpecies *local, const FishArray *fish,
                                    size_t index) {
    if (!species_varies(local->species)) {
        return (Traits){1, 1};
    }
    if (local->core_fields[OWN_SIZE] != UNSET) {
        return (Traits){(double)fish->fields[local->core_fields[OWN_SIZE]][index].real,
                        (double)fish->fields[local->core_fields[OWN_PACE]][index].real};
    }
    RandomKey key = local->key;
    key.id = fish->id[index];
    return species_traits(local->species, key);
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
                        const Section *section, int64_t number);
void local_species_release(LocalSpecies *local);

// How many fields its rules give an animal of the species, and how many the core does.
size_t count_fields(const Habitat *habitat, const Section *species);
size_t count_core_fields(const Scenario *scenario, const Section *species);
