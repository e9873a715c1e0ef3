// Gets each fish to the ranks that need it: its owner, and the owners of the planes on either side,
// for whom it is halo. One exchange does both, however far a fish or a cut has moved.
#pragma once

#include "agents/state/fish.h"
#include "parallel/slabs.h"
#include "parallel/sparse_exchange.h"

typedef struct {
    const Grid *grid;
    const Slabs *slabs;
    int rank;
    SparseExchange *exchange; // of FishRecord
    size_t record_size;
} Migration;

// Collective. Sends off the fish from `first` on, marks those that this rank no longer needs as
// gone, and appends the arrivals.
void migrate(const Migration *migration, FishArray *fish, size_t first);

// Copies a record for each rank but `except` that has a plane within `range` metres of a place.
void send_to_ranks_near(const Migration *migration, const uint32_t place[AXES], double range,
                        int except, SparseExchange *exchange, const void *record);
