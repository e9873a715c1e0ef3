#include "agents/species/rule.h"

static LIST(const Rule *) added_rules;

void rule_add(const Rule builds[KERNEL_PORTABLE + 1]) {
    LIST_PUSH(added_rules, builds);
}

const Rule *rule_at(size_t number, KernelChoice kernel) {
    const Rule *const *table = *CHOSEN_KERNEL(rule_table, kernel);
    for (; *table && number > 0; table++) {
        number--;
    }
    if (*table) {
        return *table;
    }
    return number < added_rules.count ? &added_rules.items[number][kernel_for(kernel)] : NULL;
}

RuleContext rule_context(const Habitat *habitat, const Section *species, size_t number) {
    const Rule *rule = rule_at(number, KERNEL_PORTABLE);
    INVARIANT(rule);
    return (RuleContext){rule,    number,          habitat,
                         species, species->values, section_group(species, number)};
}

RuleContexts rules_of(const Habitat *habitat, const Section *species) {
    RuleContexts rules = {0};
    for (size_t number = 0; rule_at(number, KERNEL_PORTABLE); number++) {
        const RuleContext context = rule_context(habitat, species, number);
        if (!context.rule->applies || context.rule->applies(&context)) {
            LIST_PUSH(rules, context);
        }
    }
    return rules;
}

StepLimits step_limits_of_species(const Habitat *habitat) {
    StepLimits limits = {0};
    FOR_SECTIONS(section, habitat->scenario, &species_section) {
        SCOPED const RuleContexts rules = rules_of(habitat, section);
        for (size_t i = 0; i < rules.count; i++) {
            if (rules.items[i].rule->limit_step) {
                rules.items[i].rule->limit_step(&rules.items[i], &limits);
            }
        }
    }
    return limits;
}

Reach reach_of_species(const Habitat *habitat, const Section *species) {
    Reach reach = {0};
    SCOPED const RuleContexts rules = rules_of(habitat, species);
    for (size_t i = 0; i < rules.count; i++) {
        if (rules.items[i].rule->reach) {
            rules.items[i].rule->reach(&rules.items[i], &reach);
        }
    }
    return reach;
}

double neighbour_distance(const Habitat *habitat, const Section *species) {
    const Reach reach = reach_of_species(habitat, species);
    return reach.own > 0 ? reach.own : reach.nominal;
}
