#include "agents/core/sorting.h"

#include <string.h>

#include "agents/core/leeway.h"

// The width of rows over the usual reach and the skin.
#define ROW_WIDTH 1.3

Travel travel_between(const Agents *agents, uint32_t *const from[AXES], uint32_t *const to[AXES],
                      size_t count) {
    MeasureTravel *measure = CHOSEN_KERNEL(measure_travel, agents->keys->kernel);
    Travel travel = NO_TRAVEL;
    ON_THREADS(count, measure(&(Journeys){&agents->grid, from, to, count}, &travel));
    return travel;
}

void travels_reduce(const Agents *agents, Travel *travels) {
    team_reduce_reals(agents->team, REDUCE_MAX, (double *)travels,
                      agents->locals.count * sizeof *travels / sizeof(double));
}

void agents_travels(const Agents *agents, Travel *travels) {
    for (size_t i = 0; i < agents->locals.count; i++) {
        const FishArray *fish = &agents->locals.items[i].fish;
        travels[i] = travel_between(agents, fish->anchor, fish->position, fish->count);
    }
    travels_reduce(agents, travels);
}

// A lone species may stray further, since its lists hold for as long as it keeps together. It is
// still sorted before it has left its ranks far behind.
bool agents_outswam_lists(const Agents *agents, const Travel *travels) {
    const double latitude = agents->locals.count > 1 ? 1 : 4;
    bool outswam = !agents->keeps_lists;
    for (size_t i = 0; !outswam && i < agents->locals.count; i++) {
        const Leeway *leeway = &agents->locals.items[i].leeway;
        outswam = travel_closing(&travels[i]) > leeway->skin ||
                  sqrt(travels[i].squared) > latitude * leeway->stray;
    }
    return outswam;
}

void species_sort(Agents *agents, LocalSpecies *local) {
    const Leeway *leeway = &local->leeway;
    local->grid = grid_new(&agents->grid.ocean, ROW_WIDTH * (leeway->reach + leeway->skin));
    hash_sort(&local->hash, &agents->sorter, &local->grid, &local->moved, &local->fish);
    agents->charted = KERNEL_FASTEST;
}

static void send_to_anchors(Agents *agents) {
    FOR_EACH(LocalSpecies, local, agents->locals) {
        migrate(&agents->migration, &local->moved, 0);
        species_sort(agents, local);
    }
}

void agents_anchor(Agents *agents) {
    FOR_EACH(LocalSpecies, local, agents->locals) {
        local->leeway = (Leeway){local->leeway.reach};
        fish_drop_anchors(&local->moved);
    }
    agents->keeps_lists = false;
    send_to_anchors(agents);
}

// The skins must also hold the way back from the anchors, which walls and rounding may lengthen.
static void anchor_ahead(Agents *agents, double lead) {
    LookAhead *look_ahead = CHOSEN_KERNEL(look_ahead, agents->keys->kernel);
    Travel travels[MAX_SECTIONS];
    for (size_t i = 0; i < agents->locals.count; i++) {
        const LocalSpecies *local = &agents->locals.items[i];
        const FishArray *moved = &local->moved;
        const Journeys step = {&agents->grid, local->fish.position, moved->position, moved->count};
        ON_THREADS(moved->count, look_ahead(&step, (float)lead, moved->anchor));
        travels[i] = travel_between(agents, moved->anchor, moved->position, moved->count);
    }
    travels_reduce(agents, travels);
    for (size_t i = 0; i < agents->locals.count; i++) {
        Leeway *leeway = &agents->locals.items[i].leeway;
        leeway->skin = fmax(leeway->skin, travel_closing(&travels[i]));
        leeway->stray = fmax(leeway->stray, sqrt(travels[i].squared));
    }
}

void agents_sort(Agents *agents, bool to_last) {
    Travel steps[MAX_SECTIONS];
    for (size_t i = 0; to_last && i < agents->locals.count; i++) {
        const LocalSpecies *local = &agents->locals.items[i];
        steps[i] =
            travel_between(agents, local->fish.position, local->moved.position, local->moved.count);
    }
    if (to_last) {
        travels_reduce(agents, steps);
    }
    const int life = choose_leeway(agents, to_last ? steps : NULL);
    if (life == 1) {
        agents_anchor(agents);
        return;
    }
    agents->keeps_lists = true;
    anchor_ahead(agents, (life - 1) / 2.0);
    send_to_anchors(agents);
}

const FishArray *fish_in_order(Agents *agents, LocalSpecies *local) {
    if (team_size(agents->team) == 1) {
        return &local->fish;
    }
    // Those that leave are marked as gone and the arrivals appended, which is then undone.
    FishArray *fish = &local->fish;
    const size_t count = fish->count;
    SCOPED int64_t *ids =
        memcpy(reallocate(NULL, count, sizeof *ids), fish->id, count * sizeof *ids);
    migrate_by_rows(&agents->migration, &local->grid, fish);
    SpatialHash hash = {0};
    hash_sort(&hash, &agents->sorter, &local->grid, fish, &local->moved);
    hash_release(&hash);
    memcpy(fish->id, ids, count * sizeof *ids);
    fish->count = count;
    return &local->moved;
}
