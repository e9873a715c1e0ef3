// The section [RULE.SPECIES] of a plug-in's rule: what it sees, and whether the scenario lets it do
// what it asks.
#include "plugins/animals/adapter.h"

#include <strings.h>

#include "agents/species/relation.h"

const Section *rule_section(const RuleContext *context) {
    FOR_SECTIONS(section, context->habitat->scenario, &adapter_of(context)->section.type) {
        if (strcasecmp(section->name, context->section->name) == 0) {
            return section;
        }
    }
    return NULL;
}

static PluginValues *values_of(const RuleContext *context) {
    return rule_section(context)->values;
}

double rule_key(const RuleContext *context, int place) {
    return place == UNSET ? 0 : values_of(context)->numbers[place];
}

static bool is_among(const Section *species, const Section *const *list, size_t count) {
    while (count > 0 && list[count - 1] != species) {
        count--;
    }
    return count > 0;
}

// Spaces part the names as commas do, since in a sweep commas part the values.
static bool read_sees(const RuleContext *context, const Section *seen[MAX_SEEN_SPECIES],
                      size_t *count, Error *error) {
    const Section *section = rule_section(context);
    const char *sees = values_of(context)->sees;
    SCOPED char *names = copy_string(sees ? sees : context->section->name);
    char *rest = NULL;
    *count = 0;
    for (char *name = strtok_r(names, ", \t", &rest); name; name = strtok_r(NULL, ", \t", &rest)) {
        const Section *species = scenario_named(context->habitat->scenario, &species_section, name,
                                                section, "sees", error);
        if (!species) {
            return false;
        }
        if (is_among(species, seen, *count)) {
            return FAIL_KEY(error, section, "sees", "it names %s twice; name each once", name);
        }
        if (*count == MAX_SEEN_SPECIES) {
            return FAIL_KEY(error, section, "sees", "a rule sees at most %d species; name fewer",
                            MAX_SEEN_SPECIES);
        }
        seen[(*count)++] = species;
    }
    return *count > 0 || FAIL_KEY(error, section, "sees", "it is empty; name a species");
}

size_t species_seen(const RuleContext *context, const Section *seen[MAX_SEEN_SPECIES]) {
    size_t count = 0;
    if (adapter_of(context)->radius_key != UNSET) {
        read_sees(context, seen, &count, &(Error){0});
    }
    return count;
}

static bool check_radius(const RuleContext *context, Error *error) {
    const RuleAdapter *adapter = adapter_of(context);
    return check_resolution(rule_section(context), adapter->given->radius,
                            rule_key(context, adapter->radius_key), &context->habitat->ocean,
                            error);
}

bool resolve_rule(const RuleContext *context, Error *error) {
    if (!rule_section(context) || adapter_of(context)->radius_key == UNSET) {
        return true;
    }
    PluginValues *values = values_of(context);
    values->sees = values->sees ? values->sees : copy_string(context->section->name);
    const Section *seen[MAX_SEEN_SPECIES];
    return read_sees(context, seen, &(size_t){0}, error) && check_radius(context, error);
}

// Other keys take their defaults from `own`, and must not get the blame for a radius that is too
// small. Fish that swim have a sensing radius for that, though they leave `own` at zero.
void reach_of_rule(const RuleContext *context, Reach *reach) {
    const RuleAdapter *adapter = adapter_of(context);
    const Section *seen[MAX_SEEN_SPECIES];
    const bool has_none = reach->own == 0 && !species_follows(context->species, "swimming");
    const size_t count = has_none ? species_seen(context, seen) : 0;
    if (is_among(context->section, seen, count) && check_radius(context, &(Error){0})) {
        reach->own = rule_key(context, adapter->radius_key);
    }
    reach->obstacles = fmax(reach->obstacles, rule_key(context, adapter->obstacle_key));
}

bool may_eat(const RuleContext *context, const Section *other) {
    bool eats = false;
    FOR_SECTIONS(section, context->habitat->scenario, &relation_section) {
        const Relation *relation = section->values;
        eats |= relation->kind == RELATION_EAT && relation->actor == context->species &&
                relation->object == other->values;
    }
    return eats;
}

static bool blame_section(const RuleContext *context, Error *error) {
    const Section *section = rule_section(context);
    return FAIL_WITHIN(error, "%s:%d: [%s]: ", section->path, section->line, section->heading);
}

// It takes only what it strikes at, so prey that it cannot see would be safe without a word.
static bool check_prey(const RuleContext *context, const Section *const *seen, size_t count,
                       Error *error) {
    bool has_prey = false;
    FOR_SECTIONS(species, context->habitat->scenario, &species_section) {
        if (may_eat(context, species) && !is_among(species, seen, count)) {
            return FAIL_KEY(error, rule_section(context), "sees",
                            "%s eat %s, but only those that this rule strikes at; add %s here",
                            context->section->name, species->name, species->name);
        }
        has_prey |= may_eat(context, species);
    }
    return has_prey ||
           FAIL_INPUT(error,
                      "the rule strikes, but %s have no prey; add a [relation.NAME] with kind = "
                      "eat and of = %s",
                      context->section->name, context->section->name) ||
           blame_section(context, error);
}

static bool check_rule(const RuleContext *context, Error *error) {
    const RuleAdapter *adapter = adapter_of(context);
    const Section *species[MAX_SEEN_SPECIES + 1] = {context->section};
    const size_t seen = species_seen(context, species + 1);
    for (size_t k = 0; k < adapter->trait_count; k++) {
        if (!trait_check(context->habitat, species, seen + 1, adapter->given->traits[k], error)) {
            return blame_section(context, error);
        }
    }
    return !adapter->given->strike || check_prey(context, species + 1, seen, error);
}

static bool check_species(const Habitat *habitat, const Section *species, Error *error) {
    SCOPED const RuleContexts rules = rules_of(habitat, species);
    const char *striker = NULL;
    FOR_EACH(const RuleContext, context, rules) {
        if (context->rule->resolve != resolve_rule) {
            continue;
        }
        const BaitballRule *given = adapter_of(context)->given;
        if (given->strike && striker) {
            error_set(error, STATUS_BAD_INPUT, "[%s.%s] strikes too; keep one of the two", striker,
                      species->name);
            return blame_section(context, error);
        }
        striker = given->strike ? given->name : striker;
        if (!check_rule(context, error)) {
            return false;
        }
    }
    return true;
}

// Those of all plug-ins, since it is not told which is its own.
bool check_rules(const Habitat *habitat, Error *error) {
    bool ok = true;
    FOR_SECTIONS(species, habitat->scenario, &species_section) {
        ok = ok && check_species(habitat, species, error);
    }
    return ok;
}
