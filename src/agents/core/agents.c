#include "agents/core/agents.h"

#include <stdlib.h>

#include "agents/core/collision.h"

static const Key keys[] = {
    {KEY(AgentsKeys, kernel, KEY_CHOICE), "", "fastest", .choices = kernel_names,
     .change = KEY_FREE, .help = "The instruction set of the steering kernel."},
    {KEY(AgentsKeys, balance_every, KEY_INTEGER), "steps", "10", FROM(0, 1e15), .change = KEY_FREE,
     .help = "How often the cuts between ranks may move to even out the work; 0 for never."},
};

const SectionType agents_section = {
    .name = "agents",
    .help = "How the work is done. The defaults suit every machine.",
    SECTION_KEYS(AgentsKeys, keys),
};

LocalSpecies *local_species(const Agents *agents, const Species *species) {
    LocalSpecies *local = agents->locals.items;
    while (local->species != species) {
        local++;
    }
    return local;
}

RandomKey agents_key(const Agents *agents, const LocalSpecies *local) {
    return (RandomKey){
        .seed = agents->seed, .group = local - agents->locals.items, .step = agents->step};
}

int64_t agents_accounted_for(const Agents *agents) {
    int64_t count = 0;
    FOR_EACH(const LocalSpecies, local, agents->locals) {
        count += local->species->count + local->added - local->removed;
    }
    return count;
}

static void choose_rows(const Agents *agents, LocalSpecies *local) {
    const int across = agents->grid.across;
    local->grid = grid_refined(&agents->grid, local->row_reach);
    local->thinner = local->grid.cells[across] / agents->grid.cells[across];
}

void agents_sort(const Agents *agents, LocalSpecies *local) {
    choose_rows(agents, local);
    hash_sort(&local->hash, &local->grid, &local->moved, &local->fish);
    const int32_t *cuts = agents->slabs.cuts + team_rank(agents->team);
    const Row *rows = local->hash.rows.items;
    Span span = {0, local->hash.rows.count};
    while (span.first < span.end && slab_plane(local, &rows[span.first]) < cuts[0]) {
        span.first++;
    }
    while (span.first < span.end && slab_plane(local, &rows[span.end - 1]) >= cuts[1]) {
        span.end--;
    }
    local->owned_rows = span;
    local->owned = span.first < span.end ? (Span){rows[span.first].first, rows[span.end - 1].end}
                                         : (Span){0, 0};
}

double longest_step(const Species *species, const Current *current, double dt) {
    return 1.001 * (species_top_speed(species) + current_top_speed(current)) * dt;
}

// How far from an animal of the species an obstacle can matter in one step.
static double obstacle_range(const Habitat *habitat, const Section *species, const Grid *grid) {
    const double step = longest_step(species->values, current_of(habitat->scenario), habitat->dt);
    return fmax(1.001 * reach_of_species(habitat, species, true).obstacles,
                collision_range(grid, step));
}

Obstacles habitat_obstacles(const Habitat *habitat, Layout layout) {
    const Grid grid = shared_grid(habitat);
    double range = 0;
    FOR_SECTIONS(section, habitat->scenario, &species_section) {
        range = fmax(range, obstacle_range(habitat, section, &grid));
    }
    return obstacles_new(layout, &habitat->ocean, range);
}

// Returns the most fields that any of them has.
static size_t add_species(Agents *agents) {
    const Habitat *habitat = &agents->habitat;
    size_t most_fields = 0;
    LIST_RESERVE(agents->locals, habitat->scenario->count);
    FOR_SECTIONS(section, habitat->scenario, &species_section) {
        LocalSpecies *local = &agents->locals.items[agents->locals.count++];
        local_species_init(local, agents, habitat, section);
        local->obstacle_range = obstacle_range(habitat, section, &agents->grid);
        most_fields = local->fish.field_count > most_fields ? local->fish.field_count : most_fields;
    }
    return most_fields;
}

Agents *agents_empty(const Habitat *habitat, Layout layout, const Team *team) {
    const Scenario *scenario = habitat->scenario;
    Agents *agents = allocate(1, sizeof *agents);
    *agents = (Agents){.team = team,
                       .habitat = *habitat,
                       .keys = scenario_next(scenario, &agents_section, NULL)->values,
                       .seed = habitat->seed,
                       .dt = habitat->dt,
                       .grid = shared_grid(habitat),
                       .obstacles = habitat_obstacles(habitat, layout),
                       .current = current_of(scenario),
                       .cross_links = exchange_new(team, sizeof(CrossLink))};
    const size_t fields = add_species(agents);
    agents->slabs = slabs_new(team_size(team), (int32_t)agents->grid.cells[agents->grid.across]);
    agents->migration =
        (Migration){&agents->grid, &agents->slabs, team_rank(team),
                    exchange_new(team, fish_record_size(fields)), fish_record_size(fields)};
    return agents;
}

void agents_release(Agents *agents) {
    for (size_t i = 0; i < agents->locals.count; i++) {
        local_species_release(&agents->locals.items[i]);
    }
    free(agents->locals.items);
    obstacles_release(&agents->obstacles);
    exchange_release(agents->migration.exchange);
    exchange_release(agents->cross_links);
    slabs_release(&agents->slabs);
    free(agents);
}
