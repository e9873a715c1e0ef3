// The sparse spatial hash: fish sorted into rows, of which only the occupied ones exist.
//
// The order is by plane, layer, place along the row and id. It depends on the fish alone, not on
// how they arrived, which is what gives a run the same bits on any ranks and threads.
#pragma once

#include "agents/neighbours/row.h"
#include "base/containers/index_map.h"

// Zero-initialise; release with hash_release.
typedef struct {
    LIST(Row) rows; // in order
    IndexMap row_of_key;
} SpatialHash;

typedef struct ThreadRows ThreadRows;

// Working space that any number of hashes can share. Zero-initialise.
typedef struct {
    LIST(uint64_t) order; // the lower half of each is a fish's index before the sort
    LIST(uint64_t) keys;
    LIST(uint32_t) tally_of_fish;
    ThreadRows *threads;
    int thread_count;
} HashSorter;

// Fills the hash and the sorter's `order` from the first `count` places, less the fish that are
// gone. Uses all threads.
void hash_places(SpatialHash *hash, HashSorter *sorter, const Grid *grid,
                 uint32_t *const places[AXES], const int64_t *ids, size_t count);

// Fills `sorted` with the fish in the order of their anchors.
void hash_sort(SpatialHash *hash, HashSorter *sorter, const Grid *grid, const FishArray *unsorted,
               FishArray *sorted);

// Copies a column into the order, for the calling thread's share.
void hash_gather(const HashSorter *sorter, const FieldValue *unsorted, FieldValue *sorted);

void hash_release(SpatialHash *hash);
void hash_sorter_release(HashSorter *sorter);

static inline uint64_t row_key(uint32_t plane, uint32_t layer) {
    return (uint64_t)plane * MAX_CELLS + layer;
}
