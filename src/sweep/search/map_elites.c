#include "sweep/search/map_elites.h"

#include <stdlib.h>

#include "base/maths/random.h"
#include "sweep/search/cma_es.h"

static const Criteria *sides_of(const EliteArchive *archive) {
    return &archive->case_index->plan->criteria[FOR_MAP];
}

EliteArchive map_elites_new(const CaseIndex *case_index) {
    EliteArchive archive = {case_index, 1};
    for (size_t side = 0; side < sides_of(&archive)->count; side++) {
        archive.cell_count *= (size_t)sides_of(&archive)->items[side].interval.count;
    }
    archive.cells = allocate(archive.cell_count, sizeof *archive.cells);
    return archive;
}

EliteArchive map_elites_of_all(const CaseIndex *case_index) {
    EliteArchive archive = map_elites_new(case_index);
    for (int64_t point = 0; point < numbering_size(case_index->numbering).points; point++) {
        map_elites_add(&archive, point);
    }
    return archive;
}

void map_elites_release(EliteArchive *archive) {
    free(archive->cells);
    free(archive->filled.items);
}

size_t map_elites_bin(const EliteArchive *archive, size_t cell, size_t side) {
    for (size_t later = side + 1; later < sides_of(archive)->count; later++) {
        cell /= (size_t)sides_of(archive)->items[later].interval.count;
    }
    return cell % (size_t)sides_of(archive)->items[side].interval.count;
}

// A value's distance from the interval's low end, in bins.
static double place_along(Interval interval, double value) {
    const double share =
        interval.logarithmic
            ? log(fmax(value, interval.low / 2) / interval.low) / log(interval.high / interval.low)
            : (value - interval.low) / (interval.high - interval.low);
    return share * (double)interval.count;
}

void map_elites_add(EliteArchive *archive, int64_t point) {
    const CaseIndex *case_index = archive->case_index;
    const Criteria *goals = &case_index->plan->criteria[FOR_GOAL];
    SCOPED double *means = allocate(case_index->watched_count, sizeof *means);
    case_index_means(case_index, point, 0, 1, case_index->numbering->items[0].replicates, means);
    double loss = goal_loss(goals, means);
    size_t index = 0;
    for (size_t side = 0; side < sides_of(archive)->count; side++) {
        const Interval interval = sides_of(archive)->items[side].interval;
        const double place = place_along(interval, means[goals->count + side]);
        const double bin = clamp(floor(place), 0, (double)interval.count - 1);
        loss += isnan(means[goals->count + side]) ? HUGE_VAL
                : goals->count > 0                ? 0
                                                  : square(place - bin - 0.5);
        index = index * (size_t)interval.count + (size_t)bin;
    }
    EliteCell *cell = &archive->cells[index];
    if (isfinite(loss) && cell->visits++ == 0) {
        LIST_PUSH(archive->filled, index);
    }
    if (isfinite(loss) && (cell->visits == 1 || loss < cell->loss)) {
        *cell = (EliteCell){cell->visits, point, loss};
    }
}

static const EliteCell *any_cell(const EliteArchive *archive, double chance) {
    return &archive->cells[archive->filled.items[(size_t)(chance * (double)archive->filled.count)]];
}

// The parent is the less visited of two random cells, which favours the edge of the filled region.
// It gets Gaussian noise of a random size on every axis, and a random step along the line to a
// third cell's point.
void map_elites_propose(const EliteArchive *archive, int64_t number, double *coordinates) {
    const Plan *plan = archive->case_index->plan;
    RandomKey key = {plan->keys->seed, RANDOM_SEARCH, MAX_SOBOL_AXES, number};
    const RandomDraw draw = random_draw(key);
    const EliteCell *first = any_cell(archive, draw.uniform[0]);
    const EliteCell *second = any_cell(archive, draw.uniform[1]);
    const double *all = archive->case_index->coordinates;
    const double *parent =
        all + (size_t)(first->visits <= second->visits ? first : second)->point * plan->axis_count;
    const double *mate = all + (size_t)any_cell(archive, draw.uniform[2])->point * plan->axis_count;
    const double spread = 0.01 * pow(20, draw.uniform[3]);
    key.step = 1;
    const double along = 0.2 * random_normal(key, 2).x;
    for (size_t axis = 0; axis < plan->axis_count; axis++) {
        key.group = (int64_t)axis;
        coordinates[axis] = reflected(parent[axis] + spread * random_normal(key, 2).x +
                                      along * (mate[axis] - parent[axis]));
    }
}
