#include "agents/core/local_species.h"

#include <stdio.h>
#include <stdlib.h>

#include "agents/species/relation.h"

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

_Static_assert(MAX_FIELDS == MAX_ANIMAL_FIELDS + CORE_FIELDS, "an animal has room for all fields");

// No rule's field has a dot in its name.
static const AnimalField core_fields[CORE_FIELDS] = {
    [OWN_SIZE] = {"trait.size", "1", FIELD_FLOAT32},
    [OWN_PACE] = {"trait.pace", "1", FIELD_FLOAT32},
    [NOTE_AT_ATTACK] = {"note.attack", "1", FIELD_UINT32},
    [NOTE_LATEST] = {"note.latest", "1", FIELD_UINT32},
    [NOTE_EARLIER] = {"note.earlier", "1", FIELD_UINT32},
};

static bool needs_field(const Scenario *scenario, const Section *section, CoreField field) {
    const Species *species = section->values;
    if (field == OWN_SIZE || field == OWN_PACE) {
        return species->start_traits == TRAITS_FROM_FILE;
    }
    return field == NOTE_AT_ATTACK ? scenario_has(scenario, "pod")
                                   : is_prey(scenario, section) && !isinf(species->look_back);
}

size_t count_core_fields(const Scenario *scenario, const Section *species) {
    size_t count = 0;
    for (CoreField field = 0; field < CORE_FIELDS; field++) {
        count += needs_field(scenario, species, field);
    }
    return count;
}

// Returns how many fields there are with them.
static size_t add_core_fields(LocalSpecies *local, size_t fields) {
    for (CoreField field = 0; field < CORE_FIELDS; field++) {
        local->core_fields[field] = UNSET;
        if (needs_field(local->scenario, local->section, field)) {
            local->core_fields[field] = (int)fields;
            local->fields[fields++] = &core_fields[field];
            local->halo.withheld += field >= NOTE_AT_ATTACK;
        }
    }
    return fields;
}

void local_species_init(LocalSpecies *local, struct Agents *agents, const Habitat *habitat,
                        const Section *section, int64_t number) {
    *local = (LocalSpecies){section->name,
                            section,
                            section->values,
                            rules_of(habitat, section),
                            habitat->scenario,
                            {.seed = habitat->seed, .group = number},
                            .usual_reach = neighbour_distance(habitat, section)};
    local->leeway.reach = local->usual_reach;
    size_t fields = 0;
    FOR_EACH(RuleContext, context, local->rules) {
        context->agents = agents;
        context->local = local;
        context->state = allocate(1, context->rule->state_size);
        context->first_field = fields;
        for (size_t k = 0; k < fields_of_rule(context); k++) {
            INVARIANT(fields < MAX_ANIMAL_FIELDS);
            const AnimalField *field = &context->rule->fields[k];
            local->radii = field->is_radius ? &local->fish.fields[fields] : local->radii;
            local->traits = field->is_seen ? &local->fish.fields[fields] : local->traits;
            local->fields[fields++] = field;
        }
    }
    local->fish.field_count = local->moved.field_count = add_core_fields(local, fields);
}

static void row_hazards_release(RowHazards *near) {
    free(near->numbers.items);
    free(near->centres.items);
    free(near->halves.items);
}

static void workspace_release(Workspace *workspace) {
    FOR_EACH(RowScan, each, workspace->scans) {
        scan_release(&each->scan);
    }
    free(workspace->scans.items);
    arena_release(&workspace->arena);
    row_hazards_release(&workspace->whales);
    row_hazards_release(&workspace->bubbles);
    free(workspace->unkept.items);
    free(workspace->pieces.items);
    free(workspace->scratch.items);
}

static void release_neighbours(LocalSpecies *local) {
    FOR_EACH(Workspace, workspace, local->workspaces) {
        workspace_release(workspace);
    }
    FOR_EACH(KeptLists, kept, local->kept) {
        free(kept->blocks.items);
    }
    free(local->workspaces.items);
    free(local->kept.items);
    free(local->covered.items);
    appearance_release(&local->appearance);
    halo_release(&local->halo);
    chart_release(&local->chart);
}

void local_species_release(LocalSpecies *local) {
    for (size_t i = 0; i < local->rules.count; i++) {
        free(local->rules.items[i].state);
    }
    free(local->rules.items);
    for (int stage = 0; stage < STAGES_OF_BLOCK; stage++) {
        free(local->job.lists.stages[stage].items);
    }
    free(local->job.lists.watches.items);
    free(local->job.lists.weights.items);
    fish_release(&local->fish);
    fish_release(&local->moved);
    hash_release(&local->hash);
    release_neighbours(local);
}

GroupName species_group(const LocalSpecies *local) {
    GroupName group;
    snprintf(group.chars, sizeof group.chars, "species/%s", local->name);
    return group;
}
