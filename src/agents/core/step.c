#include "agents/core/step.h"

// Below this imbalance, moving the cuts would gain less than it costs.
#define TOLERATED_IMBALANCE 1.02

typedef LIST(PlaneWork) WorkList;

// Adds up the work of the rows just steered, plane by plane. Returns the total.
static int64_t list_work(const Agents *agents, WorkList *list) {
    int64_t total = 0;
    FOR_EACH(const LocalSpecies, local, agents->locals) {
        for (size_t index = local->owned_rows.first; index < local->owned_rows.end; index++) {
            const Row *row = &local->hash.rows.items[index];
            if (list->count == 0 || list->items[list->count - 1].plane != slab_plane(local, row)) {
                LIST_PUSH(*list, (PlaneWork){.plane = slab_plane(local, row)});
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

double agents_imbalance(const Agents *agents) {
    return imbalance(agents->team, agents->work);
}

static void balance(Agents *agents) {
    SCOPED WorkList list = {0};
    const int64_t every = agents->keys->balance_every;
    const int64_t work = list_work(agents, &list);
    agents->work += work;
    if (every > 0 && agents->step % every == 0 &&
        imbalance(agents->team, work) > TOLERATED_IMBALANCE) {
        slabs_balance(&agents->slabs, agents->team, list.items, list.count);
    }
}

// One reduction serves all species. It finds the first of them, whichever rank holds the fish.
static bool check_finite(const Agents *agents, Error *error) {
    size_t first = 0;
    while (first < agents->locals.count && agents->locals.items[first].not_finite == 0) {
        first++;
    }
    first = (size_t)team_reduce_one(agents->team, REDUCE_MIN, (int64_t)first);
    return first == agents->locals.count ||
           FAIL_RUN(error,
                    "the motion of species %s is not finite after t = %.9g; look among its keys "
                    "for one that is extremely small or large",
                    agents->locals.items[first].name, (double)agents->step * agents->dt);
}

static bool steer_all(Agents *agents, const Surroundings *surroundings, Error *error) {
    FOR_EACH(LocalSpecies, local, agents->locals) {
        agents->neighbours += steer_species(agents, local, agents->keys->kernel, surroundings);
        agents->agent_steps += (int64_t)local->moved.count;
    }
    // Each rule finishes even after a failure, so that it can free what it prepared.
    bool ok = true;
    Error later;
    FOR_RULES(context, agents) {
        ok = (!context->rule->finish || context->rule->finish(context, ok ? error : &later)) && ok;
    }
    return ok && check_finite(agents, error);
}

static void exchange_and_sort(Agents *agents, Stopwatch *watch) {
    for (size_t i = 0; i < agents->locals.count; i++) {
        migrate(&agents->migration, &agents->locals.items[i].moved, 0);
        stopwatch_lap(watch, "exchange");
        agents_sort(agents, &agents->locals.items[i]);
        stopwatch_lap(watch, "sort");
    }
}

void agents_between_steps(Agents *agents) {
    FOR_RULES(context, agents) {
        if (context->rule->between_steps) {
            context->rule->between_steps(context);
        }
    }
}

bool agents_step(Agents *agents, const Predators *predators, Stopwatch *watch, Error *error) {
    if (!steer_all(agents, predators ? predators->surroundings : NULL, error)) {
        return false;
    }
    stopwatch_lap(watch, "steer");
    if (predators && predators->feed) {
        predators->feed(predators->state, watch);
    }
    balance(agents);
    exchange_and_sort(agents, watch);
    agents->step++;
    agents_between_steps(agents);
    return true;
}
