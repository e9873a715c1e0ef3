// A plug-in's rule, as an entry of the table of rules. rule.c makes the entry, rule_keys.c reads
// and checks its section, and decide.c calls the plug-in in each step.
#pragma once

#include "agents/core/strikes.h"
#include "plugins/animals/company.h"
#include "plugins/animals/things.h"

typedef struct {
    const BaitballRule *given;
    PluginSection section;
    // The places in its list of the keys that it names; UNSET for those that it does not.
    int radius_key, nearest_key, whale_key, bubble_key, obstacle_key;
    size_t field_count, trait_count;
    AnimalField fields[MAX_ANIMAL_FIELDS + STRIKE_FIELDS + 1]; // its own, then those of strikes
    MeasureInfo means[MAX_ANIMAL_FIELDS + 1];
    Rule builds[KERNEL_PORTABLE + 1];
} RuleAdapter;

static inline const RuleAdapter *adapter_of(const RuleContext *context) {
    return context->rule->data;
}

// NULL if the species does not follow the rule.
const Section *rule_section(const RuleContext *context);

// The value of a key, or 0 for UNSET.
double rule_key(const RuleContext *context, int place);

// The species that a resolved section's key `sees` names. Returns how many; 0 if it has no radius.
size_t species_seen(const RuleContext *context, const Section *seen[MAX_SEEN_SPECIES]);

// Whether a relation of kind = eat lets the rule's species eat the other.
bool may_eat(const RuleContext *context, const Section *other);

// Members of the Rule.
bool resolve_rule(const RuleContext *context, Error *error);
bool check_rules(const Habitat *habitat, Error *error);
void reach_of_rule(const RuleContext *context, Reach *reach);
bool prepare_decisions(const RuleContext *context, SteeringJob *job);
bool check_decisions(const RuleContext *context, Error *error);

typedef struct {
    AnimalSteering steering; // first, for the kernel
    AnimalSource source;
    Sight sight;
    bool gathers; // its neighbours need see_company
    ThingRanges ranges;
    TraitSource own_traits[MAX_TRAITS], handling;
    int64_t first_mistake; // in this step; see decide.c
} RuleState;
