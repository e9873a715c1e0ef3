// Up to LANES consecutive fish of a row, one in each lane.
#pragma once

#include "agents/kernel/kernel.h"
#include "agents/kernel/lanes.h"

typedef struct {
    size_t first, count;
    Mask present; // the other lanes repeat the first fish's place, at rest
    uint32_t origin[AXES];
    Ticks ticks[AXES];
    Vectors offset; // m from the origin
    Vectors velocity;
    Floats alarm;
    float low[AXES], high[AXES]; // bound the offsets; infinite on an axis that folds
} Block;

// Fish that may be neighbours of a block.
typedef struct {
    size_t count;
    size_t own;          // where the block's own fish begin
    float *offset[AXES]; // m from the block's origin
    FishIndex *index;
} Candidates;

// Near the origin, single precision keeps nearly all that the ticks resolve.
INLINE Floats metres_from(Ticks ticks, uint32_t origin, float tick) {
    return to_floats((Ints)(ticks - origin)) * tick;
}

INLINE void bound_axis(Block *block, const Geometry *geometry, int axis) {
    int32_t ticks[LANES];
    const Ticks from_origin = block->ticks[axis] - block->origin[axis];
    memcpy(ticks, &from_origin, sizeof ticks);
    int32_t low = INT32_MAX;
    int32_t high = INT32_MIN;
#pragma omp simd reduction(min : low) reduction(max : high)
    for (int lane = 0; lane < LANES; lane++) {
        low = ticks[lane] < low ? ticks[lane] : low;
        high = ticks[lane] > high ? ticks[lane] : high;
    }
    const bool folds = geometry->fold[axis] > 0;
    block->low[axis] = folds ? -INFINITY : (float)low * geometry->tick[axis];
    block->high[axis] = folds ? INFINITY : (float)high * geometry->tick[axis];
}

// The origin is the place of the fish `anchor`.
INLINE void block_load(Block *block, const SteeringJob *job, size_t anchor, size_t first,
                       size_t count) {
    const FishArray *fish = job->fish;
    block->first = first;
    block->count = count;
    block->present = first_lanes(count);
    block->alarm = only(block->present, load(fish->alarm + first));
    for (int axis = 0; axis < AXES; axis++) {
        const uint32_t *ticks = fish->position[axis] + first;
        block->origin[axis] = fish->position[axis][anchor];
        block->ticks[axis] =
            (Ticks)choose(block->present, (Floats)load_ticks(ticks), (Floats)all_ticks(ticks[0]));
        block->offset.at[axis] =
            metres_from(block->ticks[axis], block->origin[axis], job->geometry.tick[axis]);
        block->velocity.at[axis] = only(block->present, load(fish->velocity[axis] + first));
        bound_axis(block, &job->geometry, axis);
    }
}

// From the block's bounding box to some places. Rounding is monotonic, so this is never longer
// than the offset that one of its fish would work out.
INLINE Vectors beyond_block(const Block *block, Vectors offset) {
    for (int axis = 0; axis < AXES; axis++) {
        offset.at[axis] -= within(offset.at[axis], all(block->low[axis]), all(block->high[axis]));
    }
    return offset;
}

INLINE Vectors nearest_image(Vectors offset, const Geometry *geometry) {
    for (int axis = 0; axis < AXES; axis++) {
        const Floats turns = rounded(offset.at[axis] * geometry->turns_per[axis]);
        offset.at[axis] = fused(turns, all(-geometry->fold[axis]), offset.at[axis]);
    }
    return offset;
}

// Moves the block on by one step at `velocity`, through periodic faces and off walls.
INLINE void block_move(const Block *block, const SteeringJob *job, Vectors velocity, Floats alarm) {
    const size_t to = block->first - job->first_owned;
    FishArray *moved = job->moved;
    for (int axis = 0; axis < AXES; axis++) {
        const Floats turns = velocity.at[axis] * (job->rules.dt * job->geometry.turns_per[axis]);
        Ticks ticks = block->ticks[axis] + to_ticks((turns - rounded(turns)) * 0x1p32F);
        if (!job->grid->ocean.periodic[axis]) {
            const Mask inside = ticks_at_most(ticks, all_ticks(INT32_MAX));
            ticks = (Ticks)choose(inside, (Floats)ticks, (Floats)~ticks);
            velocity.at[axis] = choose(inside, velocity.at[axis], -velocity.at[axis]);
        }
        store_where(moved->position[axis] + to, block->present, (Floats)ticks);
        store_where(moved->velocity[axis] + to, block->present, velocity.at[axis]);
    }
    store_where(moved->alarm + to, block->present, alarm);
}
