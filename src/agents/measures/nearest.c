// Distances to the nearest neighbour of the same species.
#include "agents/measures/table.h"

#include <stdlib.h>

#include "agents/neighbours/row_queue.h"
#include "agents/measures/kernel/kernels.h"
#include "base/fixed.h"

float *nearest_within(const Agents *agents, const LocalSpecies *local, double reach,
                      const FieldValue *marks) {
    const NearestJob job = {neighbours_in(local, reach), geometry_new(&local->grid, reach), marks};
    NearestRow *nearest_row = CHOSEN_KERNEL(nearest_row, agents->keys->kernel);
    float *squared = reallocate(NULL, owned_count(local) + FISH_PADDING, sizeof *squared);
    RowQueue queue =
        row_queue_new(local->hash.rows.items, local->owned_rows, threads_for(owned_count(local)));
#pragma omp parallel if (worth_threads(owned_count(local)))
    {
        Scan scan = {0};
        FOR_QUEUED_ROWS(index, &queue) {
            const Row *row = &local->hash.rows.items[index];
            nearest_row(&job, row, &scan, squared + (row->first - local->owned.first));
        }
        scan_release(&scan);
    }
    free(queue.queues);
    return squared;
}

// A fish with no neighbour within reach. It goes to every rank that may have its nearest one, and
// comes back with the distance found there.
typedef struct {
    int64_t id;
    uint32_t position[AXES];
    int32_t home;
    size_t index; // among its home's loners
    double distance;
} Loner;

typedef LIST(Loner) Loners;

static void search_row(const LocalSpecies *local, const Row *row, double range, Loner *loner) {
    const Grid *grid = &local->grid;
    const int64_t along = loner->position[grid->along];
    const int64_t ticks = grid_ticks_in(grid, grid->along, fmin(range, loner->distance));
    Span spans[2];
    spans_along(&local->fish, grid, (Span){row->first, row->end}, along - ticks, along + ticks,
                spans);
    for (const Span *span = spans; span < spans + 2; span++) {
        for (size_t i = span->first; i < span->end; i++) {
            const double distance =
                vec3_length(fish_offset(&local->fish, grid, i, loner->position));
            if (distance < loner->distance && local->fish.id[i] != loner->id) {
                loner->distance = distance;
            }
        }
    }
}

// Lowers the loner's distance to that of the nearest fish on this rank, in widening circles.
static void search_widely(const LocalSpecies *local, Loner *loner, RowNumbers *rows) {
    const Grid *grid = &local->grid;
    const double widest = vec3_length(grid->ocean.size);
    for (double range = 0; range < fmin(loner->distance, widest);) {
        range = fmin(2 * fmax(range, grid->reach), loner->distance);
        rows_near_place(&local->hash, grid, loner->position, range, rows);
        for (size_t i = 0; i < rows->count; i++) {
            search_row(local, &local->hash.rows.items[rows->items[i]], range, loner);
        }
    }
}

static void search_for_all(const LocalSpecies *local, Loners *loners) {
#pragma omp parallel if (worth_threads(8 * loners->count))
    {
        SCOPED RowNumbers rows = {0};
#pragma omp for schedule(dynamic, 32) nowait
        for (size_t i = 0; i < loners->count; i++) {
            search_widely(local, &loners->items[i], &rows);
        }
    }
}

static void ask_other_ranks(const Agents *agents, const LocalSpecies *local, Loners *loners) {
    SparseExchange *exchange = exchange_new(agents->team, sizeof(Loner));
    FOR_EACH(const Loner, loner, *loners) {
        const double range = fmin(loner->distance, vec3_length(agents->grid.ocean.size));
        send_to_ranks_near(&agents->migration, loner->position, range, loner->home, exchange,
                           loner);
    }
    size_t count = 0;
    const Loner *arrivals = exchange_deliver(exchange, &count);
    SCOPED Loners visitors = {0};
    for (size_t i = 0; i < count; i++) {
        LIST_PUSH(visitors, arrivals[i]);
    }
    search_for_all(local, &visitors);
    for (size_t i = 0; i < visitors.count; i++) {
        exchange_add(exchange, visitors.items[i].home, &visitors.items[i]);
    }
    arrivals = exchange_deliver(exchange, &count);
    for (size_t i = 0; loners->items && i < count; i++) {
        Loner *loner = &loners->items[arrivals[i].index];
        loner->distance = fmin(loner->distance, arrivals[i].distance);
    }
    exchange_release(exchange);
}

// A fish with no neighbour within reach adds nothing.
static int64_t sum_of_near(const Agents *agents, const float *squared, size_t count, double reach) {
    int64_t sum = 0;
#pragma omp parallel reduction(+ : sum) if (worth_threads(count / CHUNK))
    sum += CHOSEN_KERNEL(sum_roots, agents->keys->kernel)(squared, thread_share((Span){0, count}),
                                                          reach);
    return sum;
}

// Over all `count` fish, however far apart; 0 if there are fewer than two.
static double mean_nearest_distance(const Agents *agents, const LocalSpecies *local,
                                    int64_t count) {
    if (count < 2) {
        return 0;
    }
    // Near and far distances have sums of their own, each with the scale that suits it.
    enum { NEAR, FAR };
    const double scales[] = {local->grid.reach, vec3_length(local->grid.ocean.size)};
    SCOPED Loners loners = {0};
    SCOPED float *squared = nearest_within(agents, local, scales[NEAR], NULL);
    const size_t owned = owned_count(local);
    int64_t sums[2] = {[NEAR] = sum_of_near(agents, squared, owned, scales[NEAR])};
    for (size_t i = 0; i < owned; i++) {
        if (squared[i] == INFINITY) {
            const Fish fish = fish_get(&local->fish, local->owned.first + i);
            LIST_PUSH(loners, (Loner){fish.id,
                                      {fish.position[X], fish.position[Y], fish.position[Z]},
                                      team_rank(agents->team),
                                      loners.count,
                                      HUGE_VAL});
        }
    }
    search_for_all(local, &loners);
    if (team_size(agents->team) > 1) {
        ask_other_ranks(agents, local, &loners);
    }
    for (size_t i = 0; i < loners.count; i++) {
        sums[FAR] += to_fixed(loners.items[i].distance / scales[FAR]);
    }
    team_reduce(agents->team, REDUCE_SUM, sums, COUNT_OF(sums));
    return fixed_mean(sums[NEAR], count) * scales[NEAR] +
           fixed_mean(sums[FAR], count) * scales[FAR];
}

static void take(const RuleContext *context, double *values) {
    *values = mean_nearest_distance(context->agents, context->local, context->local->total);
}

static const MeasureInfo info[] = {
    {"nearest_neighbour", "m", "The mean distance to the nearest other of its kind."},
    {0},
};

const MeasureSet nearest_measures = {info, take};
