#include "agents/neighbours/migration.h"

Migration migration_new(const Team *team, const Grid *grid, size_t fields) {
    const int ranks = team_size(team);
    return (Migration){
        team,
        grid,
        slabs_new(ranks, grid->across, grid->ocean.periodic[grid->across] ? 0x1p32 : 0x1p31),
        fish_record_size(fields),
        exchange_new(team, fish_record_size(fields)),
        exchange_new(team, sizeof(Errand))};
}

void migration_release(Migration *migration) {
    exchange_release(migration->fish);
    exchange_release(migration->errands);
    slabs_release(&migration->slabs);
}

// Sends off the calling thread's share of those whose places other ranks own.
static void send_away(const Migration *migration, const Slabs *slabs, uint32_t *const places[AXES],
                      FishArray *fish, size_t first) {
    const TickBox own = slabs_region(slabs, team_rank(migration->team));
    const Span share = thread_share((Span){first, fish->count});
    Outbox outbox = {0};
    FishRecord record = {0};
    for (size_t i = share.first; i < share.end; i++) {
        const uint32_t place[] = {places[X][i], places[Y][i], places[Z][i]};
        if (!tick_box_holds(&own, place) && fish->id[i] != FISH_GONE) {
            fish_to_record(fish, i, &record);
            outbox_add(&outbox, slabs_owner(slabs, place), &record, migration->record_size);
            fish->id[i] = FISH_GONE;
        }
    }
#pragma omp critical
    exchange_add_outbox(migration->fish, &outbox);
}

static void migrate_by(const Migration *migration, const Slabs *slabs, uint32_t *const places[AXES],
                       FishArray *fish, size_t first) {
    ON_THREADS(fish->count - first, send_away(migration, slabs, places, fish, first));
    size_t count = 0;
    const void *arrivals = exchange_deliver(migration->fish, &count);
    fish_append(fish, arrivals, migration->record_size, count);
}

void migrate(const Migration *migration, FishArray *fish, size_t first) {
    if (migration->slabs.ranks > 1) {
        migrate_by(migration, &migration->slabs, fish->anchor, fish, first);
    }
}

// The rows, in their order, are taken as one axis and cut into slabs.
void migrate_by_rows(const Migration *migration, const Grid *grid, FishArray *fish) {
    const uint64_t layers = grid->cells[Z];
    const uint64_t per_tick = (grid->cells[grid->across] * layers >> 32) + 1;
    SCOPED uint32_t *rows = reallocate(NULL, fish->count, sizeof *rows);
    for (size_t i = 0; i < fish->count; i++) {
        const uint64_t plane = grid_cell(grid, grid->across, fish->anchor[grid->across][i]);
        rows[i] = (uint32_t)((plane * layers + grid_cell(grid, Z, fish->anchor[Z][i])) / per_tick);
    }
    uint32_t *const places[] = {rows, rows, rows};
    SCOPED WorkSamples samples = {0};
    sample_work(&samples, places, (Span){0, fish->count}, sampling_stride(fish->count), 1);
    Slabs slabs = slabs_new(migration->slabs.ranks, X, 0);
    slabs_balance(&slabs, migration->team, &(SlabShape){.across = X}, &samples);
    migrate_by(migration, &slabs, places, fish, 0);
    slabs_release(&slabs);
}

void ranks_near(const Migration *migration, const uint32_t place[AXES], double range,
                RankList *found) {
    const Grid *grid = migration->grid;
    const int64_t ticks[] = {grid_ticks_in(grid, X, range), grid_ticks_in(grid, Y, range),
                             grid_ticks_in(grid, Z, range)};
    const TickBox box = grid_box_round(grid, place, ticks);
    slabs_meeting(&migration->slabs, &box, found);
}

void sample_work(WorkSamples *samples, uint32_t *const places[AXES], Span fish, size_t stride,
                 double work) {
    for (size_t i = (fish.first + stride - 1) / stride * stride; i < fish.end; i += stride) {
        LIST_PUSH(*samples, (WorkSample){{places[X][i], places[Y][i], places[Z][i]},
                                         llround(work * (double)stride)});
    }
}

size_t sampling_stride(size_t fish) {
    return fish / 4096 + 1;
}
