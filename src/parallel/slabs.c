#include "parallel/slabs.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/sort.h"
#include "parallel/sparse_exchange.h"

Slabs slabs_new(int ranks, int32_t planes) {
    const Slabs slabs = {ranks, allocate((size_t)ranks + 1, sizeof(int32_t))};
    for (int rank = 0; rank <= ranks; rank++) {
        slabs.cuts[rank] = (int32_t)((int64_t)planes * rank / ranks);
    }
    return slabs;
}

void slabs_release(Slabs *slabs) {
    free(slabs->cuts);
}

int slabs_owner(const Slabs *slabs, int32_t plane) {
    return (int)FIRST_WHERE(cut, 1, (size_t)slabs->ranks, slabs->cuts[cut] > plane) - 1;
}

static int by_plane(const void *a, const void *b) {
    return ((const PlaneWork *)a)->plane - ((const PlaneWork *)b)->plane;
}

// Sorts the list and leaves one entry for each plane. Returns how many that is.
static size_t add_up(PlaneWork *planes, size_t count) {
    if (count == 0) {
        return 0;
    }
    qsort(planes, count, sizeof *planes, by_plane);
    size_t last = 0;
    for (size_t i = 1; i < count; i++) {
        if (planes[i].plane == planes[last].plane) {
            planes[last].work += planes[i].work;
        } else {
            planes[++last] = planes[i];
        }
    }
    return last + 1;
}

// Each cut is placed by the rank that holds its ideal place, so no rank sees another's list.
void slabs_balance(Slabs *slabs, const Team *team, PlaneWork *planes, size_t count) {
    count = add_up(planes, count);
    int64_t own = 0;
    for (size_t i = 0; i < count; i++) {
        own += planes[i].work;
    }
    const double each = (double)team_reduce_one(team, REDUCE_SUM, own) / slabs->ranks;
    if (each == 0) {
        return;
    }
    int64_t before = team_sum_before(team, own);
    SCOPED int64_t *cuts = allocate((size_t)slabs->ranks, sizeof *cuts);
    int cut = (int)((double)before / each) + 1;
    for (size_t i = 0; i < count; before += planes[i++].work) {
        for (; cut < slabs->ranks && cut <= (double)(before + planes[i].work) / each; cut++) {
            cuts[cut] =
                planes[i].plane + (cut * each >= (double)before + 0.5 * (double)planes[i].work);
        }
    }
    team_reduce(team, REDUCE_MAX, cuts, (size_t)slabs->ranks);
    for (int rank = 1; rank < slabs->ranks; rank++) {
        slabs->cuts[rank] = (int32_t)cuts[rank];
    }
}

void slabs_balance_scattered(Slabs *slabs, const Team *team, const PlaneWork *planes,
                             size_t count) {
    SparseExchange *exchange = exchange_new(team, sizeof *planes);
    for (size_t i = 0; i < count; i++) {
        exchange_add(exchange, slabs_owner(slabs, planes[i].plane), &planes[i]);
    }
    const PlaneWork *arrivals = exchange_deliver(exchange, &count);
    SCOPED PlaneWork *own = allocate(count, sizeof *own);
    if (count > 0) {
        memcpy(own, arrivals, count * sizeof *own);
    }
    slabs_balance(slabs, team, own, count);
    exchange_release(exchange);
}
