#include "agents/core/census.h"

#include <stdlib.h>

#include "agents/core/sorting.h"
#include "agents/neighbours/row_queue.h"

// Over the reach. Groups are found faster in wide rows, and nearest neighbours in narrow ones.
#define ROW_WIDTH 1.7

static double farthest_from_anchor(const Agents *agents) {
    Travel travels[MAX_SECTIONS];
    agents_travels(agents, travels);
    double squared = 0;
    for (size_t i = 0; i < agents->locals.count; i++) {
        squared = fmax(squared, travels[i].squared);
    }
    return sqrt(squared);
}

// It is kept well short of the ocean's width, or a search through periodic faces would take in all.
double census_reach(const Grid *grid, const LocalSpecies *local) {
    const double reach = local->leeway.reach > 0 ? local->leeway.reach : grid->reach;
    return grid->ocean.periodic[X] ? fmin(reach, grid->ocean.size.at[grid->along] / 12) : reach;
}

void census_take(Census *census, Agents *agents, LocalSpecies *local, double reach, double range) {
    FishArray *fish = &local->fish;
    *census = (Census){.reach = reach};
    if (team_size(agents->team) > 1) {
        census->strayed = farthest_from_anchor(agents);
        halo_offer(&census->halo, &agents->migration, fish->position, fish->count,
                   fmax(range, reach) + census->strayed);
        halo_settle(&census->halo, &agents->migration, fish, fish->position);
        halo_update(&census->halo, agents->team, fish);
    }
    const Grid grid = grid_new(&agents->grid.ocean, ROW_WIDTH * reach);
    chart_draw(&census->chart, &agents->sorter, &grid, fish->position, fish->id,
               fish->count + census->halo.copies.count);
}

void census_release(Census *census) {
    halo_release(&census->halo);
    chart_release(&census->chart);
}

typedef struct {
    const LocalSpecies *local;
    KernelChoice kernel;
    double radius;
    bool nearest_only;
    VisitFish *visit;
    void *state;
    RowQueue queue;
} Visiting;

// Those next to it along its row are seldom much further off than the nearest.
static double bound_on_nearest(const Chart *chart, size_t number, double radius) {
    enum { NEXT = 4 };
    const uint32_t from[] = {chart->places[X][number], chart->places[Y][number],
                             chart->places[Z][number]};
    double least = radius * radius;
    for (size_t other = number > NEXT ? number - NEXT : 0;
         other <= number + NEXT && other < chart->count; other++) {
        const Vec3 offset = offset_in(chart->places, &chart->grid, other, from);
        const double squared = other == number ? least : vec3_dot(offset, offset);
        least = squared < least ? squared : least;
    }
    return sqrt(least);
}

// Takes the next of the rank's own fish from a row.
static void take_lookers(const Visiting *job, Span *row, Lookers *lookers) {
    const Chart *chart = &job->local->census->chart;
    const size_t most = kernel_lanes(job->kernel);
    for (lookers->count = 0; lookers->count < most && row->first < row->end; row->first++) {
        for (int axis = 0; axis < AXES; axis++) {
            lookers->place[axis][lookers->count] = chart->places[axis][row->first];
        }
        lookers->reach[lookers->count] =
            (float)(job->nearest_only ? bound_on_nearest(chart, row->first, job->radius)
                                      : job->radius);
        lookers->itself[lookers->count] = (FishIndex)row->first;
        lookers->count += chart->index[row->first] < job->local->fish.count;
    }
}

static void visit_share(Visiting *job) {
    const Chart *chart = &job->local->census->chart;
    FindNear *find_near = CHOSEN_KERNEL(find_near, job->kernel);
    Scan scan = {0};
    Lookers lookers = {.nearest_only = job->nearest_only};
    FOR_QUEUED_ROWS(index, &job->queue) {
        const Row *row = &chart->hash->rows.items[index];
        Span left = {row->first, row->end};
        take_lookers(job, &left, &lookers);
        if (lookers.count > 0) {
            scan_begin(&scan, chart, row, &chart->grid, job->radius);
        }
        for (; lookers.count > 0; take_lookers(job, &left, &lookers)) {
            find_near(&scan, &lookers);
            for (size_t i = 0; i < lookers.count; i++) {
                job->visit(job->state, chart->index[lookers.itself[i]], scan.found[i].items,
                           scan.found[i].count);
            }
        }
    }
    scan_release(&scan);
}

void census_visit(const Agents *agents, const LocalSpecies *local, double radius, bool nearest_only,
                  VisitFish *visit, void *state) {
    const SpatialHash *hash = local->census->chart.hash;
    Visiting job = {
        local,
        kernel_for(agents->keys->kernel),
        radius,
        nearest_only,
        visit,
        state,
        row_queue_new(hash->rows.items, hash->rows.count, threads_for(local->fish.count))};
    ON_THREADS(local->fish.count, visit_share(&job));
    free(job.queue.queues);
}
