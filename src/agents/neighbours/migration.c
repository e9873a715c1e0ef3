#include "agents/neighbours/migration.h"

#include "agents/state/threading.h"

// The ranks that need the fish of a plane.
typedef struct {
    uint32_t plane;
    int others[3], count;
    bool this_one;
} Destinations;

static Destinations destinations_of(const Migration *migration, uint32_t plane) {
    Destinations destinations = {plane};
    uint32_t planes[3];
    int ranks[3];
    const int count = grid_cells_around(migration->grid, migration->grid->across, plane, planes);
    for (int k = 0; k < count; k++) {
        ranks[k] = slabs_owner(migration->slabs, (int32_t)planes[k]);
        const bool repeated = k > 0 && (ranks[k] == ranks[k - 1] || ranks[k] == ranks[0]);
        if (ranks[k] == migration->rank) {
            destinations.this_one = true;
        } else if (!repeated) {
            destinations.others[destinations.count++] = ranks[k];
        }
    }
    return destinations;
}

// The first tick of a plane, or of the last one's end.
static int64_t start_of_plane(const Grid *grid, int32_t plane) {
    const int64_t scale = (int64_t)grid->cell_scale[grid->across];
    return (plane * (INT64_C(1) << 32) + scale - 1) / scale;
}

static void send_all_but_interior(const Migration *migration, FishArray *fish, Span share) {
    const int32_t *cuts = migration->slabs->cuts + migration->rank;
    const int64_t low = start_of_plane(migration->grid, cuts[0] + 1);
    const int64_t high = start_of_plane(migration->grid, cuts[1] - 1);
    const Grid *grid = migration->grid;
    const uint32_t *across = fish->position[grid->across];
    Outbox outbox = {0};
    FishRecord record = {0};
    Destinations to = {UINT32_MAX};
    for (size_t i = share.first; i < share.end; i++) {
        if ((across[i] >= low && across[i] < high) || fish->id[i] == FISH_GONE) {
            continue;
        }
        fish_to_record(fish, i, &record);
        const uint32_t plane = grid_cell(grid, grid->across, across[i]);
        to = plane == to.plane ? to : destinations_of(migration, plane);
        for (int k = 0; k < to.count; k++) {
            outbox_add(&outbox, to.others[k], &record, migration->record_size);
        }
        fish->id[i] = to.this_one ? fish->id[i] : FISH_GONE;
    }
#pragma omp critical
    exchange_add_outbox(migration->exchange, &outbox);
}

void migrate(const Migration *migration, FishArray *fish, size_t first) {
    if (migration->slabs->ranks == 1) {
        return;
    }
#pragma omp parallel if (worth_threads(fish->count - first))
    send_all_but_interior(migration, fish, thread_share((Span){first, fish->count}));
    size_t count = 0;
    const void *arrivals = exchange_deliver(migration->exchange, &count);
    fish_append(fish, arrivals, migration->record_size, count);
}

void send_to_ranks_near(const Migration *migration, const uint32_t place[AXES], double range,
                        int except, SparseExchange *exchange, const void *record) {
    const Grid *grid = migration->grid;
    const Slabs *slabs = migration->slabs;
    const double across = place[grid->across];
    const CellRange planes = grid_cells_within(grid, grid->across, across, across, range);
    const int first = slabs_owner(slabs, (int32_t)planes.first);
    const int last =
        slabs_owner(slabs, (int32_t)planes.last) + (planes.last < planes.first ? slabs->ranks : 0);
    for (int rank = first; rank <= last && rank < first + slabs->ranks; rank++) {
        if (rank % slabs->ranks != except) {
            exchange_add(exchange, rank % slabs->ranks, record);
        }
    }
}
