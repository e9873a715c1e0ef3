#include "agents/core/local_species.h"

#include <stdio.h>
#include <stdlib.h>

static size_t fields_of_rule(const RuleContext *context) {
    const Rule *rule = context->rule;
    size_t count = 0;
    if (rule->fields && (!rule->needs_fields || rule->needs_fields(context))) {
        while (rule->fields[count].name) {
            count++;
        }
    }
    return count;
}

size_t count_fields(const Habitat *habitat, const Section *species) {
    SCOPED const RuleContexts rules = rules_of(habitat, species);
    size_t count = 0;
    for (size_t i = 0; i < rules.count; i++) {
        count += fields_of_rule(&rules.items[i]);
    }
    return count;
}

void local_species_init(LocalSpecies *local, struct Agents *agents, const Habitat *habitat,
                        const Section *section) {
    *local =
        (LocalSpecies){section->name, section, section->values, rules_of(habitat, section),
                       .row_reach = reach_of_species(habitat, section, habitat->adjustable).own};
    size_t fields = 0;
    FOR_EACH(RuleContext, context, local->rules) {
        context->agents = agents;
        context->local = local;
        context->state = allocate(1, context->rule->state_size);
        context->first_field = fields;
        for (size_t k = 0; k < fields_of_rule(context); k++) {
            INVARIANT(fields < MAX_ANIMAL_FIELDS);
            local->fields[fields++] = &context->rule->fields[k];
        }
    }
    local->fish.field_count = local->moved.field_count = fields;
}

void local_species_release(LocalSpecies *local) {
    for (size_t i = 0; i < local->rules.count; i++) {
        free(local->rules.items[i].state);
    }
    free(local->rules.items);
    for (int stage = 0; stage < STAGES_OF_BLOCK; stage++) {
        free(local->job.lists.stages[stage].items);
    }
    free(local->job.lists.watched.items);
    free(local->job.lists.weights.items);
    fish_release(&local->fish);
    fish_release(&local->moved);
    hash_release(&local->hash);
}

GroupName species_group(const LocalSpecies *local) {
    GroupName group;
    snprintf(group.chars, sizeof group.chars, "species/%s", local->name);
    return group;
}
