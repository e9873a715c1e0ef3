// Lists the neighbours of every fish, within any radius, for a program that works on whole arrays.
#include "agents/access/access.h"

#include <stdlib.h>
#include <string.h>

#include "agents/core/census.h"

// With the copies that a caller makes.
#define BYTES_PER_PAIR 200.0

typedef struct {
    Census census;
    const FishArray *others;
    double radius;
    bool own_kind;
} PairSearch;

static int by_other(const void *a, const void *b) {
    return compare_integers(&((const NeighbourPair *)a)->other, &((const NeighbourPair *)b)->other);
}

// Returns how many it sees, and lists them unless `found` is NULL.
static size_t look_round(const PairSearch *search, const Fish *fish, NearSpans *near,
                         NeighbourPair *found) {
    const Chart *chart = &search->census.chart;
    chart_near(chart, fish->position, search->radius, near);
    size_t count = 0;
    FOR_NEAR(number, *near) {
        const Vec3 offset = offset_in(chart->places, &chart->grid, number, fish->position);
        if (vec3_dot(offset, offset) >= search->radius * search->radius) {
            continue;
        }
        const Fish other = fish_get(search->others, chart->index[number]);
        if (search->own_kind && other.id == fish->id) {
            continue;
        }
        if (found) {
            found[count] =
                (NeighbourPair){fish->id,
                                other.id,
                                offset,
                                {other.velocity[X], other.velocity[Y], other.velocity[Z]}};
        }
        count++;
    }
    return count;
}

// Where one fish's pairs go in the list.
typedef struct {
    int64_t id;
    size_t index; // of the fish
    size_t first, count;
} PairSlot;

// Gives up once the total is beyond the limit, so that too wide a radius is refused quickly.
static size_t count_pairs(const PairSearch *search, const LocalSpecies *local, size_t limit,
                          PairSlot *slots) {
    size_t total = 0;
    NearSpans near = {0};
    for (size_t i = 0; i < local->fish.count && total <= limit; i++) {
        const Fish fish = fish_get(&local->fish, i);
        slots[i] = (PairSlot){fish.id, i, .count = look_round(search, &fish, &near, NULL)};
        total += slots[i].count;
    }
    near_spans_release(&near);
    return total;
}

// The list is in order of id, but the fish are visited in order of place, which is much faster.
static void place_slots(PairSlot *slots, size_t count) {
    SCOPED PairSlot *by_id = memcpy(allocate(count, sizeof *slots), slots, count * sizeof *slots);
    qsort(by_id, count, sizeof *by_id, compare_integers);
    for (size_t i = 0, first = 0; i < count; first += by_id[i++].count) {
        slots[by_id[i].index].first = first;
    }
}

static void fill_slots(const PairSearch *search, const LocalSpecies *local, const PairSlot *slots,
                       NeighbourPair *pairs) {
#pragma omp parallel if (worth_threads(local->fish.count))
    {
        NearSpans near = {0};
#pragma omp for
        for (size_t i = 0; i < local->fish.count; i++) {
            const Fish fish = fish_get(&local->fish, i);
            NeighbourPair *found = pairs + slots[i].first;
            qsort(found, look_round(search, &fish, &near, found), sizeof *found, by_other);
        }
        near_spans_release(&near);
    }
}

static bool list_pairs(const PairSearch *search, const LocalSpecies *local, size_t limit,
                       NeighbourPairs *pairs) {
    SCOPED PairSlot *slots = allocate(local->fish.count, sizeof *slots);
    const size_t total = count_pairs(search, local, limit, slots);
    if (total <= limit) {
        place_slots(slots, local->fish.count);
        fill_slots(search, local, slots, LIST_RESERVE(*pairs, total));
        pairs->count = total;
    }
    return total <= limit;
}

bool agents_find_pairs(Agents *agents, const LocalSpecies *local, LocalSpecies *seen, double radius,
                       NeighbourPairs *pairs, Error *error) {
    *pairs = (NeighbourPairs){0};
    if (!(radius > 0 && radius <= 1e8)) {
        return FAIL_INPUT(error, "the radius is %g; give one above 0, and up to 1e8 m", radius);
    }
    PairSearch search = {.others = &seen->fish, .radius = radius, .own_kind = local == seen};
    census_take(&search.census, agents, seen, radius, radius);
    const double limit = team_memory_per_rank(agents->team) / BYTES_PER_PAIR;
    const bool ok = list_pairs(&search, local, (size_t)limit, pairs) ||
                    FAIL_INPUT(error,
                               "there are more than %.3g pairs within %g m, which is all that "
                               "memory allows; lower the radius",
                               limit, radius);
    census_release(&search.census);
    return team_agree(agents->team, ok, error);
}
