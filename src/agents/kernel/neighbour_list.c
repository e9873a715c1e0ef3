// Makes the lists of a block when a rule first asks for them, and keeps them if there is room.
#include "agents/kernel/neighbour_list.h"

// A fish that adapts its radius is listed with this share of the skin to spare. If it outgrows
// that, only its own block is listed again.
#define SPARE_SKIN 0.1F

// A longer list is found about as fast as it is fetched from memory, and is not kept.
enum { MOST_KEPT = 512 };

// How far each of the fish from `first` on must be listed, less the skin.
INLINE Floats reach_of(const SteeringJob *job, const Watch *watch, size_t first, Mask present) {
    return only(present, watch->kind == WATCH_OWN_RADIUS ? load(&(*job->local->radii)[first].real)
                                                         : all((float)watch->reach));
}

static void begin_scan(Scan *scan, const BlockStep *step, const Watch *watch, float extra) {
    Floats farthest = all(watch->kind == WATCH_OWN_RADIUS ? 0 : (float)watch->reach);
    for (size_t i = step->row->first; watch->kind == WATCH_OWN_RADIUS && i < step->row->end;
         i += LANES) {
        farthest =
            greater(farthest, reach_of(step->job, watch, i, first_lanes(step->row->end - i)));
    }
    float reach = 0;
    for (int lane = 0; lane < LANES; lane++) {
        reach = farthest[lane] > reach ? farthest[lane] : reach;
    }
    scan_begin(scan, &watch->seen->chart, step->row, step->job->grid, (double)(reach + extra));
}

// On the chart of those that they watch.
INLINE Ticks own_numbers(const BlockStep *step, const Watch *watch) {
    const FishIndex *numbers = watch->seen->chart.number;
    return watch->seen != step->job->local ? all_ticks(UINT32_MAX)
           : numbers                       ? load_ticks(numbers + step->block.first)
                                           : lane_numbers() + (FishIndex)step->block.first;
}

static void search(Scan *scan, const BlockStep *step, const Watch *watch, Floats reach) {
    const Block *block = &step->block;
    Lookers lookers;
    lookers.count = block->count;
    for (int axis = 0; axis < AXES; axis++) {
        memcpy(lookers.place[axis], step->job->fish->anchor[axis] + block->first, sizeof(Ticks));
    }
    memcpy(lookers.reach, &reach, sizeof reach);
    const Ticks itself = own_numbers(step, watch);
    lookers.nearest_only = false;
    lookers.may_share = watch->kind != WATCH_ONE_BY_ONE;
    memcpy(lookers.itself, &itself, sizeof itself);
    THIS_KERNEL(find_near)(scan, &lookers);
}

// Fills up each lane's list with nobody, and lays them out by rounds, four at a time.
static void interleave(uint32_t *entries, Scan *scan, size_t rounds, FishIndex nobody) {
    const Ticks padding = all_ticks(nobody);
    for (int lane = 0; lane < LANES; lane++) {
        size_t i = scan->found[lane].count;
        do {
            memcpy(scan->found[lane].items + i, &padding, sizeof padding);
            i += LANES;
        } while (i < rounds);
    }
    for (size_t round = 0; round < rounds; round += 4) {
        const void *each[LANES];
#pragma GCC unroll 16
        for (int lane = 0; lane < LANES; lane++) {
            each[lane] = scan->found[lane].items + round;
        }
        const Quads numbers = load_quads(each);
        for (int k = 0; k < 4; k++) {
            const Ticks doubled = (Ticks)(k < AXES ? numbers.first.at[k] : numbers.fourth) *
                                  (uint32_t)ENTRIES_PER_NUMBER;
            memcpy(entries + (round + (size_t)k) * LANES, &doubled, sizeof doubled);
        }
    }
}

// Stores what a scan has found. Leaves `kept` empty if there is no room.
static BlockLists store_lists(BlockStep *step, Scan *scan, Floats reach, BlockLists *kept) {
    size_t rounds = 0;
    for (int lane = 0; lane < (scan->is_shared ? 1 : LANES); lane++) {
        rounds = scan->found[lane].count > rounds ? scan->found[lane].count : rounds;
    }
    const size_t size = LANES + (scan->is_shared ? rounds : (rounds + 3) / 4 * 4 * LANES);
    // Lists that will not be wanted again are better left in the cache.
    const bool is_wanted = step->job->keeps_lists && size <= (size_t)MOST_KEPT * LANES;
    Workspace *workspace = step->workspace;
    uint32_t *entries =
        is_wanted ? arena_take(&workspace->arena, size, step->job->list_bytes) : NULL;
    *kept = (BlockLists){entries, (uint32_t)rounds, scan->is_shared};
    entries = entries ? entries : LIST_RESERVE(workspace->unkept, size);
    memcpy(entries, &reach, sizeof reach);
    for (size_t round = 0; scan->is_shared && round < rounds; round++) {
        entries[LANES + round] = scan->found[0].items[round] * ENTRIES_PER_NUMBER;
    }
    if (!scan->is_shared) {
        interleave(entries + LANES, scan, rounds, (FishIndex)scan->chart->count);
    }
    return (BlockLists){entries, kept->rounds, kept->is_shared};
}

static BlockLists make_lists(BlockStep *step, size_t number, BlockLists *kept) {
    const SteeringJob *job = step->job;
    const Watch *watch = &job->lists.watches.items[number];
    const float skin = (float)skin_between(job->local, watch->seen);
    const float spare = watch->kind == WATCH_OWN_RADIUS ? SPARE_SKIN * skin : 0;
    RowScan *row_scan = &step->workspace->scans.items[number];
    if (!row_scan->is_begun) {
        begin_scan(&row_scan->scan, step, watch, spare + skin);
        row_scan->is_begun = true;
    }
    const Floats reach = reach_of(job, watch, step->block.first, step->block.present) + spare;
    search(&row_scan->scan, step, watch, reach + skin);
    return store_lists(step, &row_scan->scan, reach, kept);
}

NeighbourList THIS_KERNEL(neighbours_of)(BlockStep *step, size_t watch) {
    const LocalSpecies *local = step->job->local;
    const KeptLists *kept = &local->kept.items[watch];
    const Block *block = &step->block;
    BlockLists *own =
        &kept->blocks.items[(size_t)(step->row - local->hash.rows.items) + block->first / LANES];
    const bool is_good =
        own->entries &&
        !mask_bits(below(load((const float *)own->entries),
                         reach_of(step->job, &kept->watch, block->first, block->present)));
    const BlockLists lists = is_good ? *own : make_lists(step, watch, own);
    const LocalSpecies *seen = kept->watch.seen;
    step->work += lists.is_shared ? lists.rounds / 2 : lists.rounds;
    return (NeighbourList){lists.entries + LANES,
                           lists.rounds,
                           (const char *)seen->appearance.places.items,
                           (const char *)seen->appearance.motions.items,
                           seen,
                           lists.is_shared,
                           own_numbers(step, &kept->watch) * (uint32_t)ENTRIES_PER_NUMBER};
}
