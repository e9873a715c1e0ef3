#include "agents/core/sorting.h"

// With no more animals than this, each lists all the others and they are never sorted again.
enum { FEW_ANIMALS = 64 };
enum { LONGEST_LIFE = 40 }; // of lists, in steps

// What it costs to sort the fish and make their lists, over a step's sums with no skin.
#define COST_OF_LISTS 3.5
// The skin allows for animals that part this much faster than they did.
#define HASTE 1.05
// The width of rows over the usual reach and the skin.
#define ROW_WIDTH 1.2

// The most by which two of them can have come closer. A school that travels as one has its travels
// in a small box, however far it goes.
static double closing_of(const Travel *travel) {
    double diagonal = 0;
    for (int axis = 0; axis < AXES; axis++) {
        diagonal += square(fmax(travel->back[axis] + travel->on[axis], 0));
    }
    return sqrt(fmin(diagonal, 4 * travel->squared));
}

void agents_travels(const Agents *agents, Travel *travels) {
    for (size_t k = 0; k < agents->locals.count; k++) {
        const FishArray *fish = &agents->locals.items[k].fish;
        travels[k] = NO_TRAVEL;
        for (size_t i = 0; i < fish->count; i++) {
            const uint32_t anchor[] = {fish->anchor[X][i], fish->anchor[Y][i], fish->anchor[Z][i]};
            const Vec3 way = offset_in(fish->position, &agents->grid, i, anchor);
            travel_widen(&travels[k], way, way, vec3_dot(way, way));
        }
    }
    team_reduce_reals(agents->team, REDUCE_MAX, (double *)travels,
                      agents->locals.count * sizeof *travels / sizeof(double));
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

bool agents_outswam_lists(const Agents *agents, const Travel *travels) {
    bool outswam = any_searches(agents);
    for (size_t i = 0; i < agents->locals.count; i++) {
        const Leeway *leeway = &agents->locals.items[i].leeway;
        outswam |= closing_of(&travels[i]) > leeway->skin;
        outswam |= agents->locals.count > 1 && sqrt(travels[i].squared) > leeway->stray;
    }
    return outswam;
}

// Planning

// Sums over all ranks.
typedef struct {
    int64_t count, radii; // the second in 1024ths of the usual reach
} Headcount;

static Headcount count_heads(const LocalSpecies *local) {
    const FishArray *moved = &local->moved;
    const FieldValue *radii =
        local->radii ? moved->fields[local->radii - local->fish.fields] : NULL;
    const float per_radius = (float)(1024 / local->usual_reach);
    int64_t sum = 0;
    if (radii) {
#pragma omp simd reduction(+ : sum)
        for (size_t i = 0; i < moved->count; i++) {
            sum += (int32_t)(radii[i].real * per_radius);
        }
    }
    return (Headcount){(int64_t)moved->count, sum};
}

// That at which it lists its own kind, or else the farthest that it looks.
static double reach_of_most(const LocalSpecies *local, Headcount heads) {
    double own = 0;
    double any = 0;
    FOR_EACH(const Watch, watch, local->job.lists.watches) {
        own = watch->seen == local && watch->kind == WATCH_BY_LISTS ? fmax(own, watch->reach) : own;
        any = fmax(any, watch->reach);
    }
    const double radius = local->usual_reach * (double)heads.radii / 1024 / (double)heads.count;
    return radius > 0 ? radius : own > 0 ? own : any > 0 ? any : local->usual_reach;
}

// For lists that are to last `life` steps.
static void allow_for(Agents *agents, const Travel *travels, int life) {
    const double scale = life > 1 ? HASTE * (life - 1) / (double)agents->age : 0;
    for (size_t i = 0; i < agents->locals.count; i++) {
        LocalSpecies *local = &agents->locals.items[i];
        const double most = (life - 1) * longest_step(local->species, agents->current, agents->dt);
        local->leeway.skin = life > 1 ? fmin(scale * closing_of(&travels[i]), 2 * most) : 0;
        local->leeway.stray = life > 1 ? fmin(scale * sqrt(travels[i].squared), most) : 0;
    }
}

// Of a step, with the skins that the species have. A watch of a rarer species or of a shorter reach
// has fewer neighbours, and counts for less.
static double cost_of_lists(const Agents *agents, const Headcount *heads, int life) {
    double cost = 0;
    FOR_EACH(const LocalSpecies, local, agents->locals) {
        const double count = (double)heads[local - agents->locals.items].count;
        cost += count / life;
        FOR_EACH(const Watch, watch, local->job.lists.watches) {
            const double reach =
                watch->kind == WATCH_OWN_RADIUS ? local->leeway.reach : watch->reach;
            const double scale = fmax(reach, fmax(local->leeway.reach, watch->seen->leeway.reach));
            const double width = (reach + skin_between(local, watch->seen)) / scale;
            const double volume = square(width) * (agents->grid.ocean.dimensions == 3 ? width : 1);
            cost += fmin(count, (double)heads[watch->seen - agents->locals.items].count) *
                    (volume + (COST_OF_LISTS - 1) / life);
        }
    }
    return cost;
}

static void choose_leeway(Agents *agents, const Headcount *heads, const Travel *travels) {
    int64_t total = 0;
    for (size_t i = 0; i < agents->locals.count; i++) {
        LocalSpecies *local = &agents->locals.items[i];
        local->leeway = (Leeway){reach_of_most(local, heads[i])};
        total += heads[i].count;
    }
    if (!travels || any_searches(agents)) {
        return;
    }
    int life = 1;
    for (double least = cost_of_lists(agents, heads, life); life < LONGEST_LIFE; life++) {
        allow_for(agents, travels, life + 1);
        const double cost = cost_of_lists(agents, heads, life + 1);
        if (cost >= least) {
            break;
        }
        least = cost;
    }
    allow_for(agents, travels, life);
    for (size_t i = 0; total <= FEW_ANIMALS && i < agents->locals.count; i++) {
        Leeway *leeway = &agents->locals.items[i].leeway;
        leeway->skin = leeway->stray = 3 * vec3_length(agents->grid.ocean.size);
    }
}

// Sorting

void species_sort(Agents *agents, LocalSpecies *local) {
    const Leeway *leeway = &local->leeway;
    local->grid = grid_new(&agents->grid.ocean, ROW_WIDTH * (leeway->reach + leeway->skin));
    hash_sort(&local->hash, &agents->sorter, &local->grid, &local->moved, &local->fish);
    agents->charted = KERNEL_FASTEST;
}

static void anchor_and_sort(Agents *agents) {
    FOR_EACH(LocalSpecies, local, agents->locals) {
        fish_drop_anchors(&local->moved);
        migrate(&agents->migration, &local->moved, 0);
        species_sort(agents, local);
    }
    agents->age = 0;
}

void agents_anchor(Agents *agents) {
    FOR_EACH(LocalSpecies, local, agents->locals) {
        local->leeway = (Leeway){local->leeway.reach};
    }
    anchor_and_sort(agents);
}

void agents_sort(Agents *agents, const Travel *travels) {
    Headcount heads[MAX_SECTIONS];
    for (size_t i = 0; i < agents->locals.count; i++) {
        heads[i] = count_heads(&agents->locals.items[i]);
    }
    team_reduce(agents->team, REDUCE_SUM, (int64_t *)heads, 2 * agents->locals.count);
    choose_leeway(agents, heads, travels);
    anchor_and_sort(agents);
}

const FishArray *fish_in_order(Agents *agents, LocalSpecies *local) {
    if (team_size(agents->team) == 1) {
        return &local->fish;
    }
    fish_copy(&local->moved, &local->fish);
    migrate_by_rows(&agents->migration, &local->grid, &local->moved);
    SpatialHash hash = {0};
    hash_sort(&hash, &agents->sorter, &local->grid, &local->moved, &local->moved);
    hash_release(&hash);
    return &local->moved;
}
