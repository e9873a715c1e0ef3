#include "agents/agents.h"

#include <stdlib.h>

#include "agents/escapists.h"
#include "agents/start.h"
#include "agents/steering.h"

// Below this imbalance, moving the cuts would gain less than it costs.
#define TOLERATED_IMBALANCE 1.02

static const Key keys[] = {
    {KEY(AgentsKeys, kernel, KEY_CHOICE), "", "fastest", .choices = kernel_names,
     .help = "The instruction set of the steering kernel."},
    {KEY(AgentsKeys, balance_every, KEY_INTEGER), "steps", "10", FROM(0, 1e15),
     .help = "How often the cuts between ranks may move to even out the work; 0 for never."},
};

const SectionType agents_section = {
    .name = "agents",
    .help = "How the work is done. The defaults suit every machine.",
    SECTION_KEYS(AgentsKeys, keys),
};

typedef LIST(PlaneWork) WorkList;

bool agents_resolve(const Habitat *habitat, const Team *team, Text *warnings, Error *error) {
    if (!habitat_resolve(habitat, team, warnings, error)) {
        return false;
    }
    const Section *section = scenario_next(habitat->scenario, &agents_section, NULL);
    const KernelChoice kernel = ((const AgentsKeys *)section->values)->kernel;
    const bool ok = kernel_check(kernel, error) || section_blame(section, "kernel", error);
    return team_agree(team, ok, error);
}

const Shoal *agents_shoal(const Agents *agents, const Species *species) {
    const Shoal *shoal = agents->shoals.items;
    while (shoal->species != species) {
        shoal++;
    }
    return shoal;
}

RandomKey agents_key(const Agents *agents, const Shoal *shoal) {
    return (RandomKey){
        .seed = agents->seed, .group = shoal - agents->shoals.items, .step = agents->step};
}

static void sort_shoal(const Agents *agents, Shoal *shoal) {
    hash_sort(&shoal->hash, &shoal->grid, &shoal->moved, &shoal->fish);
    const int32_t *cuts = agents->slabs.cuts + team_rank(agents->team);
    const Row *rows = shoal->hash.rows.items;
    Span span = {0, shoal->hash.rows.count};
    while (span.first < span.end && shoal_plane(shoal, &rows[span.first]) < cuts[0]) {
        span.first++;
    }
    while (span.first < span.end && shoal_plane(shoal, &rows[span.end - 1]) >= cuts[1]) {
        span.end--;
    }
    shoal->owned_rows = span;
    shoal->owned = span.first < span.end ? (Span){rows[span.first].first, rows[span.end - 1].end}
                                         : (Span){0, 0};
}

// The fish per plane, while the first ones are being made.
typedef struct {
    IndexMap planes;
    WorkList work;
} Census;

static void take_census(Census *census, const Grid *grid, const Fish *fish, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const uint32_t plane = grid_cell(grid, grid->across, fish[i].position[grid->across]);
        uint32_t index = index_map_find(&census->planes, plane);
        if (index == INDEX_ABSENT) {
            index = index_map_add(&census->planes, plane);
            LIST_PUSH(census->work, (PlaneWork){.plane = (int32_t)plane});
        }
        census->work.items[index].work++;
    }
}

// Makes the first fish. They are only counted if there is a census, and otherwise sent home.
static bool make_fish(Agents *agents, Shoal *shoal, Census *census, Error *error) {
    Start start = start_open(shoal->section, &agents->grid, &agents->obstacles,
                             agents_key(agents, shoal), agents->team);
    Fish *batch = reallocate(NULL, START_BATCH, sizeof *batch);
    bool ok = true;
    for (int64_t left = start_batches(shoal->species, agents->team); ok && left > 0; left--) {
        size_t count = 0;
        ok = team_agree(agents->team, start_next_batch(&start, batch, &count, error), error);
        if (ok && census) {
            take_census(census, &agents->grid, batch, count);
        } else if (ok) {
            const size_t first = shoal->moved.count;
            fish_append(&shoal->moved, batch, count);
            migrate(&agents->migration, &shoal->moved, first);
            fish_drop_gone(&shoal->moved, first);
        }
    }
    free(batch);
    start_close(&start);
    return ok;
}

// The fish are made twice, first only to place the cuts, so that no rank gets more than its share.
static bool populate(Agents *agents, Error *error) {
    Census census = {0};
    bool ok = true;
    for (size_t i = 0; ok && team_size(agents->team) > 1 && i < agents->shoals.count; i++) {
        ok = make_fish(agents, &agents->shoals.items[i], &census, error);
    }
    slabs_balance(&agents->slabs, agents->team, census.work.items, census.work.count);
    index_map_release(&census.planes);
    free(census.work.items);
    for (size_t i = 0; ok && i < agents->shoals.count; i++) {
        ok = make_fish(agents, &agents->shoals.items[i], NULL, error);
        sort_shoal(agents, &agents->shoals.items[i]);
    }
    return ok;
}

static void choose_escapists(Agents *agents) {
    for (size_t i = 0; i < agents->shoals.count; i++) {
        escapists_choose_if_due(agents, &agents->shoals.items[i]);
    }
}

static void add_shoals(Agents *agents, const Scenario *scenario) {
    const int across = agents->grid.across;
    for (const Section *section = NULL;
         (section = scenario_next(scenario, &species_section, section));) {
        const Species *species = section->values;
        const Grid grid = grid_refined(&agents->grid, species_reach(species));
        LIST_PUSH(agents->shoals, (Shoal){section->name, section, species, grid,
                                          grid.cells[across] / agents->grid.cells[across]});
        agents->first_count += species->count;
    }
    for (const Section *section = NULL;
         (section = scenario_next(scenario, &relation_section, section));) {
        LIST_PUSH(agents->relations, (RelationState){section->values});
    }
}

Agents *agents_new(const Habitat *habitat, const Team *team, Error *error) {
    const Scenario *scenario = habitat->scenario;
    Layout layout = {0};
    if (!layout_read(&layout, scenario, &habitat->ocean, habitat->seed, team, error)) {
        layout_release(&layout);
        return NULL;
    }
    Agents *agents = allocate(1, sizeof *agents);
    *agents = (Agents){.team = team,
                       .keys = scenario_next(scenario, &agents_section, NULL)->values,
                       .seed = habitat->seed,
                       .dt = habitat->dt,
                       .grid = habitat_grid(habitat),
                       .obstacles = habitat_obstacles(habitat, layout),
                       .current = current_of(scenario)};
    add_shoals(agents, scenario);
    agents->slabs = slabs_new(team_size(team), (int32_t)agents->grid.cells[agents->grid.across]);
    agents->migration = (Migration){&agents->grid, &agents->slabs, team_rank(team),
                                    mailbox_new(team, sizeof(Fish))};
    if (!populate(agents, error)) {
        agents_release(agents);
        return NULL;
    }
    choose_escapists(agents);
    return agents;
}

void agents_release(Agents *agents) {
    for (size_t i = 0; i < agents->shoals.count; i++) {
        fish_release(&agents->shoals.items[i].fish);
        fish_release(&agents->shoals.items[i].moved);
        hash_release(&agents->shoals.items[i].hash);
    }
    free(agents->shoals.items);
    free(agents->relations.items);
    obstacles_release(&agents->obstacles);
    mailbox_release(agents->migration.mailbox);
    slabs_release(&agents->slabs);
    free(agents);
}

void agents_steer(Agents *agents, const Surroundings *surroundings) {
    for (size_t i = 0; i < agents->shoals.count; i++) {
        Shoal *shoal = &agents->shoals.items[i];
        agents->neighbours += steer_shoal(agents, shoal, agents->keys->kernel, surroundings);
        agents->agent_steps += (int64_t)shoal->moved.count;
    }
}

// Adds up the work of the rows just steered, plane by plane. Returns the total.
static int64_t list_work(const Agents *agents, WorkList *list) {
    int64_t total = 0;
    for (size_t i = 0; i < agents->shoals.count; i++) {
        const Shoal *shoal = &agents->shoals.items[i];
        for (size_t index = shoal->owned_rows.first; index < shoal->owned_rows.end; index++) {
            const Row *row = &shoal->hash.rows.items[index];
            if (list->count == 0 || list->items[list->count - 1].plane != shoal_plane(shoal, row)) {
                LIST_PUSH(*list, (PlaneWork){.plane = shoal_plane(shoal, row)});
            }
            list->items[list->count - 1].work += row->work;
            total += row->work;
        }
    }
    return total;
}

static double imbalance(const Team *team, int64_t work) {
    const double most = (double)team_reduce_one(team, REDUCE_MAX, work);
    const double total = (double)team_reduce_one(team, REDUCE_SUM, work);
    return total > 0 ? most * team_size(team) / total : 1;
}

static void balance(Agents *agents) {
    WorkList list = {0};
    const int64_t every = agents->keys->balance_every;
    const int64_t work = list_work(agents, &list);
    agents->work += work;
    if (every > 0 && agents->step % every == 0 &&
        imbalance(agents->team, work) > TOLERATED_IMBALANCE) {
        slabs_balance(&agents->slabs, agents->team, list.items, list.count);
    }
    free(list.items);
}

void agents_regroup(Agents *agents, Stopwatch *watch) {
    balance(agents);
    for (size_t i = 0; i < agents->shoals.count; i++) {
        migrate(&agents->migration, &agents->shoals.items[i].moved, 0);
        stopwatch_lap(watch, "exchange");
        sort_shoal(agents, &agents->shoals.items[i]);
        stopwatch_lap(watch, "sort");
    }
    agents->step++;
    choose_escapists(agents);
}

double agents_imbalance(const Agents *agents) {
    return imbalance(agents->team, agents->work);
}
