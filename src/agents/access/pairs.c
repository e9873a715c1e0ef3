// Lists the neighbours of every fish, within any radius, for a program that works on whole arrays.
//
// The radius may exceed the halo, so the search has a halo and a spatial hash of its own.
#include "agents/access/access.h"

#include <stdlib.h>
#include <string.h>

#include "base/sort.h"

// With the copies that a caller makes.
#define BYTES_PER_PAIR 200.0

typedef struct {
    Grid grid;
    FishArray others;
    SpatialHash hash;
    double radius;
    bool own_kind;
} PairSearch;

// Sends each fish once to every rank that has a plane within the radius.
static FishArray fish_within_reach(const Agents *agents, const LocalSpecies *seen, double radius) {
    SparseExchange *exchange = exchange_new(agents->team, sizeof(Fish));
    for (size_t i = seen->owned.first; i < seen->owned.end; i++) {
        const Fish fish = fish_get(&seen->fish, i);
        send_to_ranks_near(&agents->migration, fish.position, radius, -1, exchange, &fish);
    }
    size_t count = 0;
    const void *arrivals = exchange_deliver(exchange, &count);
    FishArray fish = {0};
    fish_append(&fish, arrivals, sizeof(Fish), count);
    exchange_release(exchange);
    return fish;
}

static int by_other(const void *a, const void *b) {
    return compare_integers(&((const NeighbourPair *)a)->other, &((const NeighbourPair *)b)->other);
}

// Returns how many it sees among some of the others, and lists them unless `found` is NULL.
static size_t look_among(const PairSearch *search, const Fish *fish, Span among,
                         NeighbourPair *found) {
    size_t count = 0;
    for (size_t i = among.first; i < among.end; i++) {
        const Vec3 offset = fish_offset(&search->others, &search->grid, i, fish->position);
        if (vec3_dot(offset, offset) < search->radius * search->radius &&
            !(search->own_kind && search->others.id[i] == fish->id)) {
            if (found) {
                const Fish other = fish_get(&search->others, i);
                found[count] =
                    (NeighbourPair){fish->id,
                                    other.id,
                                    offset,
                                    {other.velocity[X], other.velocity[Y], other.velocity[Z]}};
            }
            count++;
        }
    }
    return count;
}

// Likewise among all.
static size_t look_round(const PairSearch *search, const Fish *fish, RowNumbers *rows,
                         NeighbourPair *found) {
    const Grid *grid = &search->grid;
    const int64_t along = fish->position[grid->along];
    const int64_t ticks = grid_ticks_in(grid, grid->along, search->radius);
    rows_near_place(&search->hash, grid, fish->position, search->radius, rows);
    size_t count = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const Row *row = &search->hash.rows.items[rows->items[i]];
        Span spans[2];
        spans_along(&search->others, grid, (Span){row->first, row->end}, along - ticks,
                    along + ticks, spans);
        for (size_t k = 0; k < COUNT_OF(spans); k++) {
            count += look_among(search, fish, spans[k], found ? found + count : NULL);
        }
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
    SCOPED RowNumbers rows = {0};
    for (size_t i = 0; i < owned_count(local) && total <= limit; i++) {
        const Fish fish = fish_get(&local->fish, local->owned.first + i);
        slots[i] = (PairSlot){fish.id, i, .count = look_round(search, &fish, &rows, NULL)};
        total += slots[i].count;
    }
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
#pragma omp parallel if (worth_threads(owned_count(local)))
    {
        SCOPED RowNumbers rows = {0};
#pragma omp for
        for (size_t i = 0; i < owned_count(local); i++) {
            const Fish fish = fish_get(&local->fish, local->owned.first + i);
            NeighbourPair *found = pairs + slots[i].first;
            qsort(found, look_round(search, &fish, &rows, found), sizeof *found, by_other);
        }
    }
}

static bool list_pairs(const PairSearch *search, const LocalSpecies *local, size_t limit,
                       NeighbourPairs *pairs) {
    SCOPED PairSlot *slots = allocate(owned_count(local), sizeof *slots);
    const size_t total = count_pairs(search, local, limit, slots);
    if (total <= limit) {
        place_slots(slots, owned_count(local));
        fill_slots(search, local, slots, LIST_RESERVE(*pairs, total));
        pairs->count = total;
    }
    return total <= limit;
}

bool agents_find_pairs(const Agents *agents, const LocalSpecies *local, const LocalSpecies *seen,
                       double radius, NeighbourPairs *pairs, Error *error) {
    *pairs = (NeighbourPairs){0};
    if (!(radius > 0 && radius <= 1e8)) {
        return FAIL_INPUT(error, "the radius is %g; give one above 0, and up to 1e8 m", radius);
    }
    PairSearch search = {grid_new(&agents->grid.ocean, radius), .radius = radius,
                         .own_kind = local == seen};
    FishArray unsorted = fish_within_reach(agents, seen, radius);
    hash_sort(&search.hash, &search.grid, &unsorted, &search.others);
    fish_release(&unsorted);
    const double limit = team_memory_per_rank(agents->team) / BYTES_PER_PAIR;
    const bool ok = list_pairs(&search, local, (size_t)limit, pairs) ||
                    FAIL_INPUT(error,
                               "there are more than %.3g pairs within %g m, which is all that "
                               "memory allows; lower the radius",
                               limit, radius);
    fish_release(&search.others);
    hash_release(&search.hash);
    return team_agree(agents->team, ok, error);
}
