#include "agents/core/leeway.h"

// With no more animals than this, each lists all the others, and they are never sorted again.
enum { FEW_ANIMALS = 48 };
enum { LONGEST_LIFE = 40 }; // steps

// Measured, in the time of one entry of a list: sorting a fish, and making its list apart from the
// entries, each of which costs about as much to find as to sum.
#define COST_OF_SORTING 12
#define COST_OF_SEARCH 25
// The skin is this much thicker than fish would need if they swam straight on.
#define SWERVING 1.25

// Sums over all ranks.
typedef struct {
    int64_t count, neighbours;
    int64_t radii; // in 1024ths of the usual reach
} Headcount;

static Headcount count_heads(const LocalSpecies *local) {
    Headcount heads = {(int64_t)local->moved.count};
    FOR_EACH(const Workspace, workspace, local->workspaces) {
        heads.neighbours += workspace->neighbours;
    }
    if (local->radii) {
        const FieldValue *radii = local->moved.fields[local->radii - local->fish.fields];
        const float per_radius = (float)(1024 / local->usual_reach);
        for (size_t i = 0; i < local->moved.count; i++) {
            heads.radii += (int32_t)(radii[i].real * per_radius);
        }
    }
    return heads;
}

// The mean radius, or that at which it lists its own kind, or else the farthest that it looks.
static double reach_of_most(const LocalSpecies *local, Headcount heads) {
    double own = 0;
    double any = 0;
    FOR_EACH(const Watch, watch, local->job.lists.watches) {
        own =
            watch->seen == local && watch->kind != WATCH_BY_SEARCH ? fmax(own, watch->reach) : own;
        any = fmax(any, watch->reach);
    }
    if (heads.radii > 0) {
        return local->usual_reach * (double)heads.radii / 1024 / (double)heads.count;
    }
    return own > 0 ? own : any > 0 ? any : local->usual_reach;
}

static bool any_searches(const Agents *agents) {
    FOR_EACH(const LocalSpecies, local, agents->locals) {
        FOR_EACH(const Watch, watch, local->job.lists.watches) {
            if (watch->kind == WATCH_BY_SEARCH) {
                return true;
            }
        }
    }
    return false;
}

// A fish's anchor is half a life ahead of it.
static void allow_for(Agents *agents, const Travel *steps, int life) {
    const double scale = SWERVING * (life - 1) / 2;
    for (size_t i = 0; i < agents->locals.count; i++) {
        Leeway *leeway = &agents->locals.items[i].leeway;
        leeway->skin = scale * travel_closing(&steps[i]);
        leeway->stray = scale * sqrt(steps[i].squared);
    }
}

// Of a step, with the skins that the species have. A watch is taken to find as many as the
// species' school does, or fewer if it is of a rarer species or has a shorter reach.
static double cost_of_lists(const Agents *agents, const Headcount *heads, int life) {
    double cost = 0;
    FOR_EACH(const LocalSpecies, local, agents->locals) {
        const Headcount *own = &heads[local - agents->locals.items];
        const double count = (double)own->count;
        cost += count * COST_OF_SORTING / life;
        FOR_EACH(const Watch, watch, local->job.lists.watches) {
            const double reach =
                watch->kind == WATCH_OWN_RADIUS ? local->leeway.reach : watch->reach;
            const double scale = fmax(reach, fmax(local->leeway.reach, watch->seen->leeway.reach));
            const double width = (reach + skin_between(local, watch->seen)) / scale;
            const double volume = square(width) * (agents->grid.ocean.dimensions == 3 ? width : 1);
            const double seen = (double)heads[watch->seen - agents->locals.items].count;
            const double entries =
                ((double)own->neighbours + count) * fmin(seen / count, 1) * volume;
            cost += count > 0 ? entries + (entries + count * COST_OF_SEARCH) / life : 0;
        }
    }
    return cost;
}

static int cheapest_life(Agents *agents, const Headcount *heads, const Travel *steps) {
    int life = 1;
    for (double least = cost_of_lists(agents, heads, life); life < LONGEST_LIFE; life++) {
        allow_for(agents, steps, life + 1);
        const double cost = cost_of_lists(agents, heads, life + 1);
        if (cost >= least) {
            break;
        }
        least = cost;
    }
    allow_for(agents, steps, life);
    return life;
}

int choose_leeway(Agents *agents, const Travel *steps) {
    Headcount heads[MAX_SECTIONS];
    for (size_t i = 0; i < agents->locals.count; i++) {
        heads[i] = count_heads(&agents->locals.items[i]);
    }
    team_reduce(agents->team, REDUCE_SUM, (int64_t *)heads,
                agents->locals.count * sizeof *heads / sizeof(int64_t));
    int64_t total = 0;
    for (size_t i = 0; i < agents->locals.count; i++) {
        LocalSpecies *local = &agents->locals.items[i];
        local->leeway = (Leeway){reach_of_most(local, heads[i])};
        total += heads[i].count;
    }
    if (!steps || any_searches(agents)) {
        return 1;
    }
    if (total > FEW_ANIMALS) {
        return cheapest_life(agents, heads, steps);
    }
    FOR_EACH(LocalSpecies, local, agents->locals) {
        local->leeway.skin = local->leeway.stray = 3 * vec3_length(agents->grid.ocean.size);
    }
    return 2;
}
