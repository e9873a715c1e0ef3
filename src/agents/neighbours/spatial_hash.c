#include "agents/neighbours/spatial_hash.h"

#include <omp.h>
#include <stdlib.h>

#include "agents/neighbours/row_queue.h"
#include "base/containers/sort.h"

// One thread's part of the counting sort.
struct ThreadRows {
    IndexMap seen;           // the rows in its share of the fish
    LIST(FishIndex) tallies; // by `seen`: its fish in the row, and later where the next one goes
    Sorter sorter;
    char apart[CACHE_LINE];
};

typedef struct {
    SpatialHash *hash;
    HashSorter *sorter;
    const Grid *grid;
    uint32_t *const *places;
    const int64_t *ids;
    size_t count;
    RowQueue queue;
} Hashing;

static void release_threads(HashSorter *sorter) {
    for (int thread = 0; thread < sorter->thread_count; thread++) {
        index_map_release(&sorter->threads[thread].seen);
        free(sorter->threads[thread].tallies.items);
        sorter_release(&sorter->threads[thread].sorter);
    }
    free(sorter->threads);
}

static uint32_t tally_for(ThreadRows *mine, uint64_t key) {
    const uint32_t tally = index_map_find(&mine->seen, key);
    if (tally != INDEX_ABSENT) {
        return tally;
    }
    LIST_PUSH(mine->tallies, 0);
    return index_map_add(&mine->seen, key);
}

// The fish are in the last sort's order, so they come in long runs that share a row.
static void count_rows(const Hashing *job, ThreadRows *mine, Span share) {
    const Grid grid = *job->grid;
    const uint32_t *across = job->places[grid.across];
    const uint32_t *up = job->places[Z];
    const int64_t *ids = job->ids;
    uint32_t *tally_of_fish = job->sorter->tally_of_fish.items;
    index_map_clear(&mine->seen);
    mine->tallies.count = 0;
    for (size_t i = share.first; i < share.end;) {
        if (ids[i] == FISH_GONE) {
            tally_of_fish[i++] = INDEX_ABSENT;
            continue;
        }
        const size_t first = i;
        const uint32_t plane = grid_cell(&grid, grid.across, across[i]);
        const uint32_t layer = grid_cell(&grid, Z, up[i]);
        const uint32_t tally = tally_for(mine, row_key(plane, layer));
        do {
            tally_of_fish[i++] = tally;
        } while (i < share.end && ids[i] != FISH_GONE &&
                 grid_cell(&grid, grid.across, across[i]) == plane &&
                 grid_cell(&grid, Z, up[i]) == layer);
        mine->tallies.items[tally] += (FishIndex)(i - first);
    }
}

// Makes one empty row for each key that any thread has seen.
static void list_rows(SpatialHash *hash, HashSorter *sorter, int threads) {
    sorter->keys.count = 0;
    for (int thread = 0; thread < threads; thread++) {
        const IndexMap *seen = &sorter->threads[thread].seen;
        for (size_t i = 0; i < seen->keys.count; i++) {
            LIST_PUSH(sorter->keys, seen->keys.items[i]);
        }
    }
    sort_keys(&sorter->threads[0].sorter, sorter->keys.items, sorter->keys.count);
    hash->rows.count = 0;
    index_map_clear(&hash->row_of_key);
    for (size_t i = 0; i < sorter->keys.count; i++) {
        const uint64_t key = sorter->keys.items[i];
        if (i == 0 || key != sorter->keys.items[i - 1]) {
            index_map_add(&hash->row_of_key, key);
            LIST_PUSH(hash->rows, (Row){.plane = (uint32_t)(key / MAX_CELLS),
                                        .layer = (uint32_t)(key % MAX_CELLS)});
        }
    }
}

static Row *row_of_tally(SpatialHash *hash, const ThreadRows *thread, size_t tally) {
    return &hash->rows.items[index_map_find(&hash->row_of_key, thread->seen.keys.items[tally])];
}

// Lays the rows end to end, and turns each tally into its offset in its row. Returns the total.
static size_t place_rows(SpatialHash *hash, HashSorter *sorter, int threads) {
    for (ThreadRows *thread = sorter->threads; thread < sorter->threads + threads; thread++) {
        for (size_t tally = 0; tally < thread->tallies.count; tally++) {
            Row *row = row_of_tally(hash, thread, tally);
            const FishIndex offset = row->end;
            row->end += thread->tallies.items[tally];
            thread->tallies.items[tally] = offset;
        }
    }
    FishIndex total = 0;
    for (Row *row = hash->rows.items; row < hash->rows.items + hash->rows.count; row++) {
        row->first = total;
        row->end += total;
        total = row->end;
    }
    return total;
}

// An entry of the order holds a fish's place along its row above its unsorted index.
static void scatter(const Hashing *job, ThreadRows *mine, Span share) {
    const uint32_t *along = job->places[job->grid->along];
    FishIndex *next = mine->tallies.items;
    for (size_t tally = 0; tally < mine->tallies.count; tally++) {
        next[tally] += row_of_tally(job->hash, mine, tally)->first;
    }
    const uint32_t *tally_of_fish = job->sorter->tally_of_fish.items;
    uint64_t *order = job->sorter->order.items;
    for (size_t i = share.first; i < share.end;) {
        const uint32_t tally = tally_of_fish[i];
        if (tally == INDEX_ABSENT) {
            i++;
            continue;
        }
        size_t to = next[tally];
        for (; i < share.end && tally_of_fish[i] == tally; i++) {
            order[to++] = (uint64_t)along[i] << 32 | i;
        }
        next[tally] = (FishIndex)to;
    }
}

// The fish that were in the row at the last sort are nearly in order still. They lie between those
// that came from earlier and from later rows, and are known by indices that follow on closely.
static void sort_row(Sorter *sorter, uint64_t *order, size_t count) {
    enum { WIDEST_GAP = 5 };
    size_t first = count / 2;
    size_t end = first + 1;
    while (first > 0 && (FishIndex)(order[first] - order[first - 1]) <= WIDEST_GAP) {
        first--;
    }
    while (end < count && (FishIndex)(order[end] - order[end - 1]) <= WIDEST_GAP) {
        end++;
    }
    sort_mostly_sorted(sorter, order, count, first, end);
}

static int by_id(const void *a, const void *b, void *ids) {
    const int64_t first = ((const int64_t *)ids)[(FishIndex) * (const uint64_t *)a];
    const int64_t second = ((const int64_t *)ids)[(FishIndex) * (const uint64_t *)b];
    return (first > second) - (first < second);
}

// Orders the fish at one place along the row by their ids.
static void break_ties(uint64_t *order, const Row *row, const int64_t *ids) {
    for (size_t next = row->first + 1; next < row->end; next++) {
        if (order[next] >> 32 == order[next - 1] >> 32) {
            const size_t first = next - 1;
            while (next < row->end && order[next] >> 32 == order[first] >> 32) {
                next++;
            }
            qsort_r(order + first, next - first, sizeof *order, by_id, (void *)ids);
        }
    }
}

static void hash_share(Hashing *job) {
    SpatialHash *hash = job->hash;
    HashSorter *sorter = job->sorter;
    ThreadRows *mine = &sorter->threads[omp_get_thread_num()];
    const Span share = thread_share((Span){0, job->count});
    count_rows(job, mine, share);
#pragma omp barrier
#pragma omp single
    {
        const int threads = omp_get_num_threads();
        list_rows(hash, sorter, threads);
        sorter->order.count = place_rows(hash, sorter, threads);
        job->queue = row_queue_new(hash->rows.items, hash->rows.count, threads);
    }
    scatter(job, mine, share);
#pragma omp barrier
    FOR_QUEUED_ROWS(index, &job->queue) {
        const Row *row = &hash->rows.items[index];
        sort_row(&mine->sorter, sorter->order.items + row->first, row->end - row->first);
        break_ties(sorter->order.items, row, job->ids);
    }
}

void hash_places(SpatialHash *hash, HashSorter *sorter, const Grid *grid,
                 uint32_t *const places[AXES], const int64_t *ids, size_t count) {
    LIST_RESERVE(sorter->tally_of_fish, count);
    LIST_RESERVE(sorter->order, count);
    LIST_RESERVE(hash->rows, 1);
    if (sorter->thread_count < omp_get_max_threads()) {
        release_threads(sorter);
        sorter->thread_count = omp_get_max_threads();
        sorter->threads = allocate((size_t)sorter->thread_count, sizeof *sorter->threads);
    }
    Hashing job = {hash, sorter, grid, places, ids, count};
    ON_THREADS(count, hash_share(&job));
    free(job.queue.queues);
}

void hash_gather(const HashSorter *sorter, const FieldValue *unsorted, FieldValue *sorted) {
    const uint64_t *order = sorter->order.items;
    const Span share = thread_share((Span){0, sorter->order.count});
#pragma GCC unroll 4
    for (size_t i = share.first; i < share.end; i++) {
        sorted[i] = unsorted[(FishIndex)order[i]];
    }
}

static void gather_fish(const HashSorter *sorter, const FishArray *unsorted, FishArray *sorted) {
    FieldValue *from[MAX_FISH_COLUMNS];
    FieldValue *to[MAX_FISH_COLUMNS];
    fish_columns(unsorted, from);
    for (size_t k = fish_columns(sorted, to); k-- > 0;) {
        hash_gather(sorter, from[k], to[k]);
    }
    const Span share = thread_share((Span){0, sorter->order.count});
    for (size_t i = share.first; i < share.end; i++) {
        sorted->id[i] = unsorted->id[(FishIndex)sorter->order.items[i]];
    }
}

void hash_sort(SpatialHash *hash, HashSorter *sorter, const Grid *grid, const FishArray *unsorted,
               FishArray *sorted) {
    hash_places(hash, sorter, grid, unsorted->anchor, unsorted->id, unsorted->count);
    fish_resize(sorted, sorter->order.count);
    ON_THREADS(sorted->count, gather_fish(sorter, unsorted, sorted));
}

void hash_release(SpatialHash *hash) {
    free(hash->rows.items);
    index_map_release(&hash->row_of_key);
}

void hash_sorter_release(HashSorter *sorter) {
    release_threads(sorter);
    free(sorter->keys.items);
    free(sorter->tally_of_fish.items);
    free(sorter->order.items);
}
