#include "sweep/search/atlas.h"

#include <stdlib.h>

#include "base/random.h"
#include "sweep/search/evolution.h"

static const Criteria *sides_of(const Atlas *atlas) {
    return &atlas->ledger->plan->criteria[FOR_MAP];
}

Atlas atlas_new(const Ledger *ledger) {
    Atlas atlas = {ledger, 1};
    for (size_t side = 0; side < sides_of(&atlas)->count; side++) {
        atlas.cell_count *= (size_t)sides_of(&atlas)->items[side].interval.count;
    }
    atlas.cells = allocate(atlas.cell_count, sizeof *atlas.cells);
    return atlas;
}

Atlas atlas_of_all(const Ledger *ledger) {
    Atlas atlas = atlas_new(ledger);
    for (int64_t point = 0; point < numbering_size(ledger->numbering).points; point++) {
        atlas_add(&atlas, point);
    }
    return atlas;
}

void atlas_release(Atlas *atlas) {
    free(atlas->cells);
    free(atlas->filled.items);
}

size_t atlas_bin(const Atlas *atlas, size_t cell, size_t side) {
    for (size_t later = side + 1; later < sides_of(atlas)->count; later++) {
        cell /= (size_t)sides_of(atlas)->items[later].interval.count;
    }
    return cell % (size_t)sides_of(atlas)->items[side].interval.count;
}

// In bins from the low end.
static double place_along(Interval interval, double value) {
    const double share =
        interval.logarithmic
            ? log(fmax(value, interval.low / 2) / interval.low) / log(interval.high / interval.low)
            : (value - interval.low) / (interval.high - interval.low);
    return share * (double)interval.count;
}

void atlas_add(Atlas *atlas, int64_t point) {
    const Ledger *ledger = atlas->ledger;
    const Criteria *goals = &ledger->plan->criteria[FOR_GOAL];
    double *means = allocate(ledger->watched_count, sizeof *means);
    ledger_means(ledger, point, 0, 1, ledger->numbering->items[0].replicates, means);
    double loss = goal_loss(goals, means);
    size_t index = 0;
    for (size_t side = 0; side < sides_of(atlas)->count; side++) {
        const Interval interval = sides_of(atlas)->items[side].interval;
        const double place = place_along(interval, means[goals->count + side]);
        const double bin = clamp(floor(place), 0, (double)interval.count - 1);
        loss += isnan(means[goals->count + side]) ? HUGE_VAL
                : goals->count > 0                ? 0
                                                  : square(place - bin - 0.5);
        index = index * (size_t)interval.count + (size_t)bin;
    }
    free(means);
    AtlasCell *cell = &atlas->cells[index];
    if (isfinite(loss) && cell->visits++ == 0) {
        LIST_PUSH(atlas->filled, index);
    }
    if (isfinite(loss) && (cell->visits == 1 || loss < cell->loss)) {
        *cell = (AtlasCell){cell->visits, point, loss};
    }
}

static const AtlasCell *any_cell(const Atlas *atlas, double chance) {
    return &atlas->cells[atlas->filled.items[(size_t)(chance * (double)atlas->filled.count)]];
}

// Of two cells the less visited is the parent, which presses on the frontier. It is moved at random
// on every axis, by a size that is itself random, and along the line to a third cell's point.
void atlas_propose(const Atlas *atlas, int64_t number, double *coordinates) {
    const Plan *plan = atlas->ledger->plan;
    RandomKey key = {plan->keys->seed, RANDOM_SEARCH, MAX_AXES, number};
    const RandomDraw draw = random_draw(key);
    const AtlasCell *first = any_cell(atlas, draw.uniform[0]);
    const AtlasCell *second = any_cell(atlas, draw.uniform[1]);
    const double *all = atlas->ledger->coordinates;
    const double *parent =
        all + (size_t)(first->visits <= second->visits ? first : second)->point * plan->axis_count;
    const double *mate = all + (size_t)any_cell(atlas, draw.uniform[2])->point * plan->axis_count;
    const double spread = 0.01 * pow(20, draw.uniform[3]);
    key.step = 1;
    const double along = 0.2 * random_normal(key, 2).x;
    for (size_t axis = 0; axis < plan->axis_count; axis++) {
        key.group = (int64_t)axis;
        coordinates[axis] = reflected(parent[axis] + spread * random_normal(key, 2).x +
                                      along * (mate[axis] - parent[axis]));
    }
}
