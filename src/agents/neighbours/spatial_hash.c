#include "agents/neighbours/spatial_hash.h"

#include <omp.h>
#include <stdlib.h>

#include "agents/neighbours/row_queue.h"
#include "base/sort.h"

// One thread's part of the counting sort.
struct ThreadRows {
    IndexMap seen;           // the rows in its share of the fish
    LIST(FishIndex) tallies; // by `seen`: its fish in the row, and later where the next one goes
    Sorter sorter;
    char apart[CACHE_LINE];
};

static void release_threads(SpatialHash *hash) {
    for (int thread = 0; thread < hash->thread_count; thread++) {
        index_map_release(&hash->threads[thread].seen);
        free(hash->threads[thread].tallies.items);
        sorter_release(&hash->threads[thread].sorter);
    }
    free(hash->threads);
}

static uint32_t tally_for(ThreadRows *mine, uint64_t key) {
    const uint32_t tally = index_map_find(&mine->seen, key);
    if (tally != INDEX_ABSENT) {
        return tally;
    }
    LIST_PUSH(mine->tallies, 0);
    return index_map_add(&mine->seen, key);
}

// The fish are in the last step's order, so they come in long runs that share a row.
static void count_rows(SpatialHash *hash, ThreadRows *mine, const Grid *shared_grid,
                       const FishArray *fish, Span share) {
    const Grid grid = *shared_grid;
    const uint32_t *across = fish->position[grid.across];
    const uint32_t *up = fish->position[Z];
    const int64_t *ids = fish->id;
    uint32_t *tally_of_fish = hash->tally_of_fish.items;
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
static void list_rows(SpatialHash *hash, int threads) {
    hash->keys.count = 0;
    for (int thread = 0; thread < threads; thread++) {
        const IndexMap *seen = &hash->threads[thread].seen;
        for (size_t i = 0; i < seen->keys.count; i++) {
            LIST_PUSH(hash->keys, seen->keys.items[i]);
        }
    }
    sort_keys(&hash->threads[0].sorter, hash->keys.items, hash->keys.count);
    hash->rows.count = 0;
    index_map_clear(&hash->row_of_key);
    for (size_t i = 0; i < hash->keys.count; i++) {
        const uint64_t key = hash->keys.items[i];
        if (i == 0 || key != hash->keys.items[i - 1]) {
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
static size_t place_rows(SpatialHash *hash, int threads) {
    for (ThreadRows *thread = hash->threads; thread < hash->threads + threads; thread++) {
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
static void scatter(SpatialHash *hash, ThreadRows *mine, const uint32_t *along, Span share) {
    FishIndex *next = mine->tallies.items;
    for (size_t tally = 0; tally < mine->tallies.count; tally++) {
        next[tally] += row_of_tally(hash, mine, tally)->first;
    }
    const uint32_t *tally_of_fish = hash->tally_of_fish.items;
    uint64_t *order = hash->order.items;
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

// The fish that were in the row at the last step are nearly in order still. They lie between those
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
static void break_ties(uint64_t *order, const Row *row, int64_t *ids) {
    for (size_t next = row->first + 1; next < row->end; next++) {
        if (order[next] >> 32 == order[next - 1] >> 32) {
            const size_t first = next - 1;
            while (next < row->end && order[next] >> 32 == order[first] >> 32) {
                next++;
            }
            qsort_r(order + first, next - first, sizeof *order, by_id, ids);
        }
    }
}

static void fill_row(const Row *row, const uint64_t *order, const FishArray *unsorted,
                     FishArray *sorted) {
    const FishArray from = *unsorted;
    FishArray to = *sorted;
    const size_t end = row->end;
    for (size_t i = row->first; i < end; i++) {
        fish_set(&to, i, fish_get(&from, (FishIndex)order[i]));
    }
    for (size_t k = 0; k < unsorted->field_count; k++) {
        for (size_t i = row->first; i < end; i++) {
            sorted->fields[k][i] = unsorted->fields[k][(FishIndex)order[i]];
        }
    }
}

static void prepare(SpatialHash *hash, size_t fish) {
    LIST_RESERVE(hash->tally_of_fish, fish);
    LIST_RESERVE(hash->order, fish);
    LIST_RESERVE(hash->rows, 1);
    if (hash->thread_count < omp_get_max_threads()) {
        release_threads(hash);
        hash->thread_count = omp_get_max_threads();
        hash->threads = allocate((size_t)hash->thread_count, sizeof *hash->threads);
    }
}

void hash_sort(SpatialHash *hash, const Grid *grid, const FishArray *unsorted, FishArray *sorted) {
    prepare(hash, unsorted->count);
    fish_resize(sorted, unsorted->count); // here, running out of memory can still be an error
    RowQueue queue = {0};
#pragma omp parallel if (worth_threads(unsorted->count))
    {
        ThreadRows *mine = &hash->threads[omp_get_thread_num()];
        const Span share = thread_share((Span){0, unsorted->count});
        count_rows(hash, mine, grid, unsorted, share);
#pragma omp barrier
#pragma omp single
        {
            list_rows(hash, omp_get_num_threads());
            fish_resize(sorted, place_rows(hash, omp_get_num_threads()));
            queue =
                row_queue_new(hash->rows.items, (Span){0, hash->rows.count}, omp_get_num_threads());
        }
        scatter(hash, mine, unsorted->position[grid->along], share);
#pragma omp barrier
        FOR_QUEUED_ROWS(index, &queue) {
            const Row *row = &hash->rows.items[index];
            sort_row(&mine->sorter, hash->order.items + row->first, row->end - row->first);
            break_ties(hash->order.items, row, unsorted->id);
            fill_row(row, hash->order.items, unsorted, sorted);
        }
    }
    free(queue.queues);
}

void hash_release(SpatialHash *hash) {
    release_threads(hash);
    free(hash->rows.items);
    free(hash->keys.items);
    free(hash->tally_of_fish.items);
    free(hash->order.items);
    index_map_release(&hash->row_of_key);
    *hash = (SpatialHash){0};
}
