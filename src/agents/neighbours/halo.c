#include "agents/neighbours/halo.h"

#include <stdlib.h>

#include "agents/neighbours/vicinity.h"

static uint64_t sending(int rank, size_t index) {
    return (uint64_t)rank << 32 | index;
}

// The places that are further than some ticks from all other ranks.
static TickBox interior_of(const Migration *migration, const int64_t ticks[AXES]) {
    TickBox box = slabs_region(&migration->slabs, team_rank(migration->team));
    for (int axis = 0; axis < AXES; axis++) {
        const bool is_cut[] = {box.low[axis] > 0, box.high[axis] < UINT32_MAX};
        const bool wraps = migration->grid->ocean.periodic[axis] && (is_cut[0] || is_cut[1]);
        box.low[axis] += is_cut[0] || wraps ? ticks[axis] : 0;
        box.high[axis] -= is_cut[1] || wraps ? ticks[axis] : 0;
    }
    return box;
}

static void offer_share(Halo *halo, const Migration *migration, uint32_t *const places[AXES],
                        size_t count, double range) {
    const Grid *grid = migration->grid;
    const int64_t ticks[] = {grid_ticks_in(grid, X, range), grid_ticks_in(grid, Y, range),
                             grid_ticks_in(grid, Z, range)};
    const TickBox interior = interior_of(migration, ticks);
    const int home = team_rank(migration->team);
    const Span share = thread_share((Span){0, count});
    SCOPED RankList ranks = {0};
    SCOPED LIST(uint64_t) sent = {0};
    for (size_t i = share.first; i < share.end; i++) {
        const uint32_t place[] = {places[X][i], places[Y][i], places[Z][i]};
        if (tick_box_holds(&interior, place)) {
            continue;
        }
        ranks_near(migration, place, range, &ranks);
        FOR_EACH(const int, rank, ranks) {
            if (*rank != home) {
                LIST_PUSH(sent, sending(*rank, i));
            }
        }
    }
#pragma omp critical
    FOR_EACH(const uint64_t, each, sent) {
        LIST_PUSH(halo->sent, *each);
    }
}

void halo_offer(Halo *halo, const Migration *migration, uint32_t *const places[AXES], size_t count,
                double range) {
    halo->sent.count = 0;
    if (range > 0) {
        ON_THREADS(count, offer_share(halo, migration, places, count, range));
    }
}

static void post_requests(const Migration *migration, const FishArray *fish, const float *reaches,
                          double offered) {
    SCOPED RankList ranks = {0};
    for (size_t i = 0; i < fish->count; i++) {
        if ((double)reaches[i] <= offered) {
            continue;
        }
        const Errand request = {
            .place = {fish->anchor[X][i], fish->anchor[Y][i], fish->anchor[Z][i]},
            team_rank(migration->team),
            reaches[i]};
        ranks_near(migration, request.place, (double)request.reach, &ranks);
        FOR_EACH(const int, rank, ranks) {
            if (*rank != request.home) {
                exchange_add(migration->errands, *rank, &request);
            }
        }
    }
}

void halo_ask(Halo *halo, const Migration *migration, const FishArray *fish,
              const SpatialHash *hash, const Grid *grid, const float *reaches, double offered) {
    post_requests(migration, fish, reaches, offered);
    size_t count = 0;
    const Errand *requests = exchange_deliver(migration->errands, &count);
    NearSpans near = {0};
    for (const Errand *request = requests; count > 0 && request < requests + count; request++) {
        const double reach = 1.0001 * (double)request->reach;
        spans_near_place(hash, grid, fish->anchor, request->place, reach, &near);
        FOR_NEAR(i, near) {
            const Vec3 offset = offset_in(fish->anchor, grid, i, request->place);
            if (vec3_dot(offset, offset) < reach * reach) {
                LIST_PUSH(halo->sent, sending(request->home, i));
            }
        }
    }
    near_spans_release(&near);
}

static void extend_parcels(Parcels *parcels, int rank, size_t record) {
    if (parcels->count == 0 || parcels->items[parcels->count - 1].rank != rank) {
        LIST_PUSH(*parcels, (Parcel){rank, record});
    }
    parcels->items[parcels->count - 1].count++;
}

// Each fish goes once to a rank, however often it was offered or asked for.
static void post_copies(Halo *halo, const Migration *migration, const FishArray *fish,
                        uint32_t *const places[AXES]) {
    Sorter sorter = {0};
    uint64_t *sent = LIST_RESERVE(halo->sent, 1);
    sort_keys(&sorter, sent, halo->sent.count);
    sorter_release(&sorter);
    size_t kept = 0;
    halo->to.count = 0;
    for (size_t k = 0; k < halo->sent.count; k++) {
        if (kept == 0 || sent[k] != sent[kept - 1]) {
            const FishIndex i = (FishIndex)sent[k];
            const int rank = (int)(sent[k] >> 32);
            exchange_add(migration->errands, rank,
                         &(Errand){fish->id[i],
                                   {places[X][i], places[Y][i], places[Z][i]},
                                   team_rank(migration->team)});
            extend_parcels(&halo->to, rank, kept);
            sent[kept++] = sent[k];
        }
    }
    halo->sent.count = kept;
}

void halo_settle(Halo *halo, const Migration *migration, FishArray *fish,
                 uint32_t *const places[AXES]) {
    post_copies(halo, migration, fish, places);
    const Errand *arrivals = exchange_deliver(migration->errands, &halo->copies.count);
    LIST_RESERVE(halo->copies, halo->copies.count);
    fish_reserve(fish, fish->count + halo->copies.count);
    halo->from.count = 0;
    for (size_t k = 0; k < halo->copies.count; k++) {
        halo->copies.items[k] = arrivals[k];
        extend_parcels(&halo->from, arrivals[k].home, k);
        fish->id[fish->count + k] = arrivals[k].id;
        for (int axis = 0; axis < AXES; axis++) {
            places[axis][fish->count + k] = arrivals[k].place[axis];
        }
    }
}

static void pack_share(const Halo *halo, FieldValue *const *columns, size_t width) {
    const Span share = thread_share((Span){0, halo->sent.count});
    const uint64_t *sent = halo->sent.items;
    for (size_t column = 0; column < width; column++) {
        const FieldValue *from = columns[column];
        FieldValue *to = halo->outgoing.items + column;
        for (size_t k = share.first; k < share.end; k++) {
            to[k * width] = from[(FishIndex)sent[k]];
        }
    }
}

static void unpack_share(const Halo *halo, FishArray *fish, FieldValue *const *columns,
                         size_t width) {
    const Span share = thread_share((Span){0, halo->copies.count});
    for (size_t column = 0; column < width; column++) {
        const FieldValue *from = halo->incoming.items + column;
        FieldValue *to = columns[column] + fish->count;
        for (size_t k = share.first; k < share.end; k++) {
            to[k] = from[k * width];
        }
    }
    for (size_t k = share.first; k < share.end; k++) {
        fish->id[fish->count + k] = halo->copies.items[k].id;
    }
}

void halo_update(Halo *halo, const Team *team, FishArray *fish) {
    if (halo->sent.count + halo->copies.count == 0) {
        return;
    }
    fish_reserve(fish, fish->count + halo->copies.count);
    FieldValue *columns[MAX_FISH_COLUMNS];
    const size_t width = fish_columns(fish, columns) - AXES - halo->withheld;
    LIST_RESERVE(halo->outgoing, width * halo->sent.count);
    LIST_RESERVE(halo->incoming, width * halo->copies.count);
    ON_THREADS(halo->sent.count, pack_share(halo, columns, width));
    team_swap(team, width * sizeof(FieldValue), halo->outgoing.items, &halo->to,
              halo->incoming.items, &halo->from);
    ON_THREADS(halo->copies.count, unpack_share(halo, fish, columns, width));
}

void halo_release(Halo *halo) {
    free(halo->sent.items);
    free(halo->copies.items);
    free(halo->to.items);
    free(halo->from.items);
    free(halo->outgoing.items);
    free(halo->incoming.items);
}
