#include "agents/kernel/gather.h"

// The fish next along the row are seldom much further off than the nearest. Returns the longest
// such distance in the block, as a bound on how far it need look.
INLINE float bound_on_nearest(const NearestJob *job, const Row *row, const Block *block) {
    enum { NEXT = 16 };
    const FishArray *fish = job->own.fish;
    Floats least = all(job->own.reach * job->own.reach);
    for (size_t skip = 1; skip <= NEXT && !job->geometry.folds; skip++) {
        for (int back = 0; back <= (block->first >= row->first + skip); back++) {
            const size_t first = back ? block->first - skip : block->first + skip;
            if (first >= row->end) {
                continue;
            }
            Vectors offset;
            for (int axis = 0; axis < AXES; axis++) {
                offset.at[axis] = to_floats((Ints)(load_ticks(fish->position[axis] + first) -
                                                   block->ticks[axis])) *
                                  job->geometry.tick[axis];
            }
            least =
                choose(first_lanes(row->end - first), lesser(least, dot(offset, offset)), least);
        }
    }
    float longest = 0;
    FOR_LANES(lane, block->present) {
        longest = least[lane] > longest ? least[lane] : longest;
    }
    // The margin covers the rounding of offsets from the group's origin.
    return fminf(sqrtf(longest) + 1e-3F * (float)job->own.grid->reach, job->own.reach);
}

INLINE Floats nearest_of(const NearestJob *job, const Block *block, const Candidates *list,
                         bool is_plain) {
    Floats least = all(INFINITY);
    for (size_t j = 0; j < list->count; j++) {
        if (is_plain || !job->escapists_only || list->fish->id[list->index[j]] & FISH_ESCAPIST) {
            const Vectors offset =
                offset_to(list, j, block, &job->geometry, !is_plain && job->geometry.folds);
            least =
                lesser(least, choose(all_but(list, j, block), dot(offset, offset), all(INFINITY)));
        }
    }
    return choose(below(least, all(job->own.reach * job->own.reach)), least, all(INFINITY));
}

void THIS_KERNEL(nearest_row)(const NearestJob *job, const Row *row, Scan *scan, float *squared) {
    scan_crowd(scan, &job->own, row, job->own.grid);
    for (size_t group = row->first, end = 0; group < row->end; group = end) {
        end = end_of_group(&job->own, &job->geometry, group, row->end);
        for (size_t first = group; first < end; first += LANES) {
            Block block;
            block_load(&block, job->own.fish, &job->geometry, group, first, end);
            const float bound =
                job->escapists_only ? job->own.reach : bound_on_nearest(job, row, &block);
            gather_within(scan, &job->own, &job->geometry, &block, &bound);
            // The usual case gets a loop of its own.
            if (job->escapists_only || job->geometry.folds) {
                store_where(squared + (first - row->first), block.present,
                            nearest_of(job, &block, &scan->list, false));
            } else {
                store_where(squared + (first - row->first), block.present,
                            nearest_of(job, &block, &scan->list, true));
            }
        }
    }
}
