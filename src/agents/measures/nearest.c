// Distances to the nearest neighbour of the same species.
#include "agents/measures/table.h"

#include <stdlib.h>

#include "agents/core/census.h"
#include "agents/measures/kernel/kernels.h"
#include "base/maths/fixed.h"

typedef struct {
    const Chart *chart;
    const FieldValue *marks;
    double limit; // of the squared distance
    float *squared;
} NearestJob;

static void note_nearest(void *state, size_t index, const FishIndex *near, size_t count) {
    const NearestJob *job = state;
    const Chart *chart = job->chart;
    const size_t own = chart->number[index];
    const uint32_t from[] = {chart->places[X][own], chart->places[Y][own], chart->places[Z][own]};
    double least = job->limit;
    for (size_t i = 0; i < count && !(job->marks && least < job->limit); i++) {
        if (!job->marks || job->marks[chart->index[near[i]]].whole) {
            const Vec3 offset = offset_in(chart->places, &chart->grid, near[i], from);
            least = vec3_dot(offset, offset) < least ? vec3_dot(offset, offset) : least;
        }
    }
    job->squared[index] = least < job->limit ? (float)least : INFINITY;
}

float *nearest_within(const Agents *agents, const LocalSpecies *local, double reach,
                      const FieldValue *marks) {
    NearestJob job = {&local->census->chart, marks, reach * reach,
                      reallocate(NULL, local->fish.count + FISH_PADDING, sizeof(float))};
    census_visit(agents, local, reach, !marks, note_nearest, &job);
    return job.squared;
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

// Lowers the loner's distance to that of the nearest fish on this rank, in widening circles.
static void search_widely(const LocalSpecies *local, Loner *loner, NearSpans *near) {
    const Chart *chart = &local->census->chart;
    const double widest = vec3_length(chart->grid.ocean.size);
    for (double range = 0; range < fmin(loner->distance, widest);) {
        range = fmin(2 * fmax(range, chart->grid.reach), loner->distance);
        chart_near(chart, loner->position, range, near);
        FOR_NEAR(number, *near) {
            const double distance =
                vec3_length(offset_in(chart->places, &chart->grid, number, loner->position));
            if (distance < loner->distance && local->fish.id[chart->index[number]] != loner->id) {
                loner->distance = distance;
            }
        }
    }
}

static void search_for_all(const LocalSpecies *local, Loners *loners) {
#pragma omp parallel if (worth_threads(8 * loners->count))
    {
        NearSpans near = {0};
#pragma omp for schedule(dynamic, 32) nowait
        for (size_t i = 0; i < loners->count; i++) {
            search_widely(local, &loners->items[i], &near);
        }
        near_spans_release(&near);
    }
}

static void ask_other_ranks(const Agents *agents, const LocalSpecies *local, Loners *loners) {
    SparseExchange *exchange = exchange_new(agents->team, sizeof(Loner));
    SCOPED RankList ranks = {0};
    FOR_EACH(const Loner, loner, *loners) {
        const double range = fmin(loner->distance, vec3_length(agents->grid.ocean.size));
        ranks_near(&agents->migration, loner->position, range + local->census->strayed, &ranks);
        FOR_EACH(const int, rank, ranks) {
            if (*rank != loner->home) {
                exchange_add(exchange, *rank, loner);
            }
        }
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
    const double scales[] = {local->census->reach, vec3_length(local->grid.ocean.size)};
    SCOPED Loners loners = {0};
    SCOPED float *squared = nearest_within(agents, local, scales[NEAR], NULL);
    const size_t owned = local->fish.count;
    int64_t sums[2] = {[NEAR] = sum_of_near(agents, squared, owned, scales[NEAR])};
    for (size_t i = 0; i < owned; i++) {
        if (squared[i] == INFINITY) {
            const Fish fish = fish_get(&local->fish, i);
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
    {"nearest_neighbour", "m",
     "The mean distance from an animal to the nearest other animal of its species."},
    {0},
};

const MeasureSet nearest_measures = {info, take};
