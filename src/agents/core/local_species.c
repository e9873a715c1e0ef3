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
    *local = (LocalSpecies){section->name, section, section->values, rules_of(habitat, section),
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
    local->fish.field_count = local->moved.field_count = fields;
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
