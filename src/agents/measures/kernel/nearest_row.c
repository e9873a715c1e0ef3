// The search for nearest neighbours, compiled once for each instruction set.
#include "agents/measures/kernel/kernels.h"

#include "agents/core/kernel/gather.h"

// The fish next along the row are seldom much further off than the nearest. Returns the longest
// such distance in the block, as a bound on how far it need look.
INLINE float bound_on_nearest(const NearestJob *job, const Row *row, const Block *block) {
    enum { NEXT = 10 };
    const FishArray *fish = job->own.fish;
    Floats least = all(job->own.reach * job->own.reach);
    for (size_t skip = 1; skip <= NEXT && !job->geometry.folds; skip++) {
        for (int back = 0; back <= (block->first >= row->first + skip); back++) {
            const size_t first = back ? block->first - skip : block->first + skip;
            if (first >= row->end) {
                continue;
            }
            const Floats squared = squared_between(fish, &job->geometry, block->first, first);
            least = choose(first_lanes(row->end - first), lesser(least, squared), least);
        }
    }
    float longest = 0;
    FOR_LANES(lane, block->present) {
        longest = least[lane] > longest ? least[lane] : longest;
    }
    // The margin covers the rounding of offsets from the group's origin.
    return fminf(sqrtf(longest) + 1e-3F * (float)job->own.grid->reach, job->own.reach);
}

INLINE Floats nearest_of_any(const NearestJob *job, const Block *block, const Candidates *list,
                             size_t first, size_t end) {
    Floats least = all(INFINITY);
    for (size_t j = first; j < end; j++) {
        if (!job->marks || job->marks[list->index[j]].whole) {
            const Vectors offset = offset_to(list, j, block, &job->geometry, job->geometry.folds);
            least =
                lesser(least, choose(all_but(list, j, block), dot(offset, offset), all(INFINITY)));
        }
    }
    return least;
}

// The usual case: none is in the block, all count, and no axis folds.
INLINE Floats nearest_of_others(const NearestJob *job, const Block *block, const Candidates *list,
                                size_t first, size_t end) {
    Floats least = all(INFINITY);
#pragma GCC unroll 4
    for (size_t j = first; j < end; j++) {
        const Vectors offset = offset_to(list, j, block, &job->geometry, false);
        least = lesser(least, dot(offset, offset));
    }
    return least;
}

INLINE Floats nearest_of(const NearestJob *job, const Block *block, const Candidates *list) {
    if (job->marks || job->geometry.folds || list->own_count == 0) {
        return nearest_of_any(job, block, list, 0, list->count);
    }
    const size_t beyond = list->own + list->own_count;
    return lesser(nearest_of_any(job, block, list, list->own, beyond),
                  lesser(nearest_of_others(job, block, list, 0, list->own),
                         nearest_of_others(job, block, list, beyond, list->count)));
}

void THIS_KERNEL(nearest_row)(const NearestJob *job, const Row *row, Scan *scan, float *squared) {
    if (job->own.reach <= (float)job->own.grid->reach) {
        scan_own_kind(scan, &job->own, row);
    } else {
        scan_neighbours(scan, &job->own, row, job->own.grid);
    }
    const Floats limit = all(job->own.reach * job->own.reach);
    for (size_t group = row->first, end = 0; group < row->end; group = end) {
        end = end_of_group(&job->own, &job->geometry, group, row->end);
        for (size_t first = group; first < end; first += LANES) {
            Block block;
            block_load(&block, job->own.fish, &job->geometry, group, first, end);
            const float bound = job->marks ? job->own.reach : bound_on_nearest(job, row, &block);
            gather_within(scan, &job->own, &job->geometry, &block, &bound);
            const Floats least = nearest_of(job, &block, &scan->list);
            store_where(squared + (first - row->first), block.present,
                        choose(below(least, limit), least, all(INFINITY)));
        }
    }
}
