#include "parallel/slabs.h"

#include <stdlib.h>

Slabs slabs_new(int ranks, int axis, double ticks) {
    const Slabs slabs = {ranks, allocate((size_t)ranks, sizeof(SlabCut))};
    for (int rank = 0; rank < ranks; rank++) {
        slabs.cuts[rank] = (SlabCut){axis, (uint32_t)(ticks * rank / ranks)};
    }
    return slabs;
}

void slabs_release(Slabs *slabs) {
    free(slabs->cuts);
}

int slabs_owner(const Slabs *slabs, const uint32_t place[AXES]) {
    int first = 0;
    for (int end = slabs->ranks; end - first > 1;) {
        const int middle = (first + end) / 2;
        const bool is_below = place[slabs->cuts[middle].axis] < slabs->cuts[middle].tick;
        first = is_below ? first : middle;
        end = is_below ? middle : end;
    }
    return first;
}

TickBox slabs_region(const Slabs *slabs, int rank) {
    TickBox region = {.high = {UINT32_MAX, UINT32_MAX, UINT32_MAX}};
    for (int first = 0, end = slabs->ranks; end - first > 1;) {
        const int middle = (first + end) / 2;
        const SlabCut cut = slabs->cuts[middle];
        if (rank < middle) {
            end = middle;
            region.high[cut.axis] = (int64_t)fmin((double)region.high[cut.axis], cut.tick - 1.0);
        } else {
            first = middle;
            region.low[cut.axis] = (int64_t)fmax((double)region.low[cut.axis], cut.tick);
        }
    }
    return region;
}

// Whether the box meets the ticks from `low` to `high`, which do not wrap.
static bool meets(const TickBox *box, int axis, int64_t low, int64_t high) {
    const int64_t start = (uint32_t)box->low[axis];
    return low <= high && ((uint32_t)(low - start) <= box->high[axis] - box->low[axis] ||
                           (start >= low && start <= high));
}

// `region` is that of the ranks from `first` to `end`.
// NOLINTNEXTLINE(misc-no-recursion): it goes as deep as the logarithm of the ranks
static void add_meeting(const Slabs *slabs, const TickBox *box, int first, int end, TickBox *region,
                        RankList *found) {
    if (end - first == 1) {
        LIST_PUSH(*found, first);
        return;
    }
    const int middle = (first + end) / 2;
    const int axis = slabs->cuts[middle].axis;
    const int64_t tick = slabs->cuts[middle].tick;
    const int64_t low = region->low[axis];
    const int64_t high = region->high[axis];
    region->high[axis] = tick - 1 < high ? tick - 1 : high;
    if (meets(box, axis, low, region->high[axis])) {
        add_meeting(slabs, box, first, middle, region, found);
    }
    region->high[axis] = high;
    region->low[axis] = tick > low ? tick : low;
    if (meets(box, axis, region->low[axis], high)) {
        add_meeting(slabs, box, middle, end, region, found);
    }
    region->low[axis] = low;
}

void slabs_meeting(const Slabs *slabs, const TickBox *box, RankList *found) {
    found->count = 0;
    add_meeting(slabs, box, 0, slabs->ranks,
                &(TickBox){.high = {UINT32_MAX, UINT32_MAX, UINT32_MAX}}, found);
}
