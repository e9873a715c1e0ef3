// Gets each fish to the rank that owns its anchor, however far a fish or a cut has moved.
#pragma once

#include "agents/state/fish.h"
#include "agents/state/threading.h"
#include "parallel/sparse_exchange.h"

typedef struct {
    const Team *team;
    const Grid *grid;
    Slabs slabs;
    size_t record_size;
    SparseExchange *fish, *errands; // of FishRecord, and of Errand
} Migration;

// A fish that is to be another rank's halo, or that wants one.
typedef struct {
    int64_t id;
    uint32_t place[AXES];
    int32_t home;
    float reach; // m
} Errand;

// Both are collective. No fish may have more than `fields`.
Migration migration_new(const Team *team, const Grid *grid, size_t fields);
void migration_release(Migration *migration);

// Collective. Sends off those fish from `first` on that other ranks own, marks them as gone, and
// appends the arrivals.
void migrate(const Migration *migration, FishArray *fish, size_t first);

// Collective. Spreads the fish over the ranks in the order of the grid's rows, as files list them.
// They are not yet sorted.
void migrate_by_rows(const Migration *migration, const Grid *grid, FishArray *fish);

// Replaces `found` by the ranks that own anything within `range` metres of a place.
void ranks_near(const Migration *migration, const uint32_t place[AXES], double range,
                RankList *found);

// Adds the places of some of the fish, each of which costs `work`.
void sample_work(WorkSamples *samples, uint32_t *const places[AXES], Span fish, size_t stride,
                 double work);

// The stride that gives enough samples of this many fish on a rank.
size_t sampling_stride(size_t fish);
