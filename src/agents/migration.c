#include "agents/migration.h"

static void send_off(const Migration *migration, FishArray *fish, size_t i, uint32_t plane) {
    const Fish traveller = fish_get(fish, i);
    uint32_t planes[3];
    int ranks[3];
    const int count = grid_cells_around(migration->grid, migration->grid->across, plane, planes);
    bool stays = false;
    for (int k = 0; k < count; k++) {
        ranks[k] = slabs_owner(migration->slabs, (int32_t)planes[k]);
        const bool repeated = k > 0 && (ranks[k] == ranks[k - 1] || ranks[k] == ranks[0]);
        if (ranks[k] == migration->rank) {
            stays = true;
        } else if (!repeated) {
            mailbox_post(migration->mailbox, ranks[k], &traveller);
        }
    }
    if (!stays) {
        fish->id[i] = FISH_GONE;
    }
}

void migrate(const Migration *migration, FishArray *fish, size_t first) {
    if (migration->slabs->ranks == 1) {
        return;
    }
    const Grid grid = *migration->grid;
    const int32_t low = migration->slabs->cuts[migration->rank];
    const int32_t high = migration->slabs->cuts[migration->rank + 1];
    const uint32_t *across = fish->position[grid.across];
    for (size_t i = first, end = fish->count; i < end; i++) {
        const int32_t plane = (int32_t)grid_cell(&grid, grid.across, across[i]);
        const bool interior = plane > low && plane < high - 1;
        if (!interior && fish->id[i] != FISH_GONE) {
            send_off(migration, fish, i, (uint32_t)plane);
        }
    }
    size_t count = 0;
    const Fish *arrivals = mailbox_deliver(migration->mailbox, &count);
    fish_append(fish, arrivals, count);
}
