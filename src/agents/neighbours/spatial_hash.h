// The sparse spatial hash: fish sorted into rows, of which only the occupied ones exist.
//
// The order is by plane, layer, place along the row and id. It depends on the fish alone, not on
// how they arrived, which is what gives a run the same bits on any ranks and threads.
#pragma once

#include "agents/neighbours/row.h"
#include "base/index_map.h"

typedef struct ThreadRows ThreadRows;

// Zero-initialise; release with hash_release.
typedef struct {
    LIST(Row) rows; // in order
    IndexMap row_of_key;
    // Working space:
    LIST(uint64_t) keys;
    LIST(uint32_t) tally_of_fish;
    LIST(uint64_t) order;
    ThreadRows *threads;
    int thread_count;
} SpatialHash;

// Fills `sorted` from `unsorted`, less those that are gone. Uses all threads.
void hash_sort(SpatialHash *hash, const Grid *grid, const FishArray *unsorted, FishArray *sorted);

void hash_release(SpatialHash *hash);

static inline uint64_t row_key(uint32_t plane, uint32_t layer) {
    return (uint64_t)plane * MAX_CELLS + layer;
}

// NULL if the row is empty.
static inline const Row *hash_find_row(const SpatialHash *hash, uint32_t plane, uint32_t layer) {
    const uint32_t index = index_map_find(&hash->row_of_key, row_key(plane, layer));
    return index == INDEX_ABSENT ? NULL : &hash->rows.items[index];
}
