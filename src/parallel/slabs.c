#include "parallel/slabs.h"

#include <stdlib.h>

#include "base/memory.h"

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
    int low = 0;
    int high = slabs->ranks;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(slabs->cuts[middle] <= plane ? &low : &high) = middle;
    }
    return low;
}

static int by_plane(const void *a, const void *b) {
    return ((const PlaneWork *)a)->plane - ((const PlaneWork *)b)->plane;
}

// Sorts the list, and turns its work into a running total.
static void accumulate(PlaneWork *planes, size_t count) {
    if (count > 0) {
        qsort(planes, count, sizeof *planes, by_plane);
    }
    for (size_t i = 1; i < count; i++) {
        planes[i].work += planes[i - 1].work;
    }
}

static int64_t work_before(const PlaneWork *totals, size_t count, int32_t face) {
    size_t low = 0;
    while (low < count) {
        const size_t middle = (low + count) / 2;
        if (totals[middle].plane < face) {
            low = middle + 1;
        } else {
            count = middle;
        }
    }
    return low > 0 ? totals[low - 1].work : 0;
}

// Two faces that enclose a cut's ideal place, each with the work of all ranks before it.
typedef struct {
    double target;
    PlaneWork low, high;
} Bracket;

static int32_t middle_face(const Bracket *bracket) {
    return (bracket->low.plane + bracket->high.plane) / 2;
}

static int32_t nearer_face(const Bracket *bracket) {
    const double midway = 0.5 * (double)(bracket->low.work + bracket->high.work);
    return bracket->target < midway ? bracket->low.plane : bracket->high.plane;
}

// All cuts are bisected at once, with one reduction per halving, so no rank sees another's list.
void slabs_balance(Slabs *slabs, const Team *team, PlaneWork *planes, size_t count) {
    const size_t ranks = (size_t)slabs->ranks;
    const int32_t last_face = slabs->cuts[ranks];
    accumulate(planes, count);
    const int64_t total = team_reduce_one(team, REDUCE_SUM, work_before(planes, count, last_face));
    if (total == 0) {
        return;
    }
    Bracket *brackets = allocate(ranks, sizeof *brackets);
    int64_t *before = allocate(ranks, sizeof *before);
    for (size_t cut = 1; cut < ranks; cut++) {
        brackets[cut] = (Bracket){.target = (double)total * (double)cut / (double)ranks,
                                  .high = {last_face, total}};
    }
    for (int32_t width = last_face; width > 1; width = (width + 1) / 2) {
        for (size_t cut = 1; cut < ranks; cut++) {
            before[cut] = work_before(planes, count, middle_face(&brackets[cut]));
        }
        team_reduce(team, REDUCE_SUM, before, ranks);
        for (size_t cut = 1; cut < ranks; cut++) {
            Bracket *bracket = &brackets[cut];
            const PlaneWork middle = {middle_face(bracket), before[cut]};
            *((double)middle.work < bracket->target ? &bracket->low : &bracket->high) = middle;
        }
    }
    for (size_t cut = 1; cut < ranks; cut++) {
        slabs->cuts[cut] = nearer_face(&brackets[cut]);
    }
    free(before);
    free(brackets);
}
