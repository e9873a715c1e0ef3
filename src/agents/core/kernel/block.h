// Up to LANES consecutive fish of a row, one in each lane.
#pragma once

#include "agents/core/job.h"
#include "agents/lanes/lanes.h"

typedef struct {
    size_t first, count;
    Mask present; // the other lanes repeat the first fish's place, at rest
    uint32_t origin[AXES];
    Ticks ticks[AXES];
    Vectors offset; // m from the origin
    Vectors velocity;
    Floats alarm;
    Floats size, pace, agility;  // its traits
    Floats draw;                 // decides which rules act on it in this step
    float low[AXES], high[AXES]; // bound the offsets; infinite on an axis that folds
} Block;

// A group's fish share the origin of their offsets. Its size is that of the widest vector, so that
// every kernel rounds those offsets alike.
enum { GROUP = 16 };

INLINE size_t end_of_group(const Neighbours *own, const Geometry *geometry, size_t first,
                           size_t row_end) {
    const uint32_t *along = own->fish->position[own->grid->along];
    size_t end = first + GROUP < row_end ? first + GROUP : row_end;
    while (along[end - 1] - along[first] > geometry->group_ticks) {
        end--;
    }
    return end;
}

// Near the origin, single precision keeps nearly all that the ticks resolve.
INLINE Floats metres_from(Ticks ticks, uint32_t origin, float tick) {
    return to_floats((Ints)(ticks - origin)) * tick;
}

// From the fish at `first` and after to those at `other` and after, lane by lane.
INLINE Floats squared_between(const FishArray *fish, const Geometry *geometry, size_t first,
                              size_t other) {
    Vectors offset;
    for (int axis = 0; axis < AXES; axis++) {
        const uint32_t *ticks = fish->position[axis];
        offset.at[axis] = to_floats((Ints)(load_ticks(ticks + other) - load_ticks(ticks + first))) *
                          geometry->tick[axis];
    }
    return dot(offset, offset);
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

// Takes what fits of the fish from `first` to `end`. The origin is the place of the fish `anchor`.
INLINE void block_load(Block *block, const FishArray *fish, const Geometry *geometry, size_t anchor,
                       size_t first, size_t end) {
    const size_t count = end - first < LANES ? end - first : LANES;
    block->first = first;
    block->count = count;
    block->present = first_lanes(count);
    block->size = block->pace = block->agility = all(1);
    block->draw = all(0);
    block->alarm = only(block->present, load(fish->alarm + first));
    for (int axis = 0; axis < AXES; axis++) {
        const uint32_t *ticks = fish->position[axis] + first;
        block->origin[axis] = fish->position[axis][anchor];
        block->ticks[axis] =
            (Ticks)choose(block->present, (Floats)load_ticks(ticks), (Floats)all_ticks(ticks[0]));
        block->offset.at[axis] =
            metres_from(block->ticks[axis], block->origin[axis], geometry->tick[axis]);
        block->velocity.at[axis] = only(block->present, load(fish->velocity[axis] + first));
        bound_axis(block, geometry, axis);
    }
}

INLINE Vectors nearest_image(Vectors offset, const Geometry *geometry) {
    for (int axis = 0; axis < AXES; axis++) {
        const Floats turns = rounded(offset.at[axis] * geometry->turns_per[axis]);
        offset.at[axis] = fused(turns, all(-geometry->fold[axis]), offset.at[axis]);
    }
    return offset;
}

// From each fish to the nearest image of a candidate.
INLINE Vectors offset_to(const Candidates *list, size_t j, const Block *block,
                         const Geometry *geometry, bool folds) {
    Vectors offset;
    for (int axis = 0; axis < AXES; axis++) {
        offset.at[axis] = list->offset[axis][j] - block->offset.at[axis];
    }
    return folds ? nearest_image(offset, geometry) : offset;
}

INLINE Vectors candidate_velocity(const Candidates *list, size_t j) {
    Vectors velocity;
    for (int axis = 0; axis < AXES; axis++) {
        velocity.at[axis] = all(list->fish->velocity[axis][list->index[j]]);
    }
    return velocity;
}

// Every lane but the candidate itself, which is of the block's own kind.
INLINE Mask all_but(const Candidates *list, size_t j, const Block *block) {
    return ticks_at_most(all_ticks(1), lane_numbers() + (FishIndex)(block->first - list->index[j]));
}

// Leaves out the lanes that have the candidate in their blind zone. A fish at rest has none.
// Cosines are compared as signed squares, which spares a root.
INLINE Mask in_sight(Vectors offset, Floats squared, Vectors heading, float blind_edge) {
    const Floats ahead = dot(offset, heading);
    const Floats edge = dot(heading, heading) * (blind_edge * fabsf(blind_edge));
    return below(fused(squared, edge, all(-1e-36F)), ahead * magnitude(ahead));
}

INLINE Floats depth_of(const Block *block, const SteeringJob *job) {
    const uint32_t top = job->own.grid->ocean.periodic[Z] ? UINT32_MAX : INT32_MAX;
    return __builtin_convertvector(top - block->ticks[Z], Floats) * job->geometry.tick[Z];
}

// The current at each fish.
INLINE Vectors drift_of(const Block *block, const SteeringJob *job) {
    return plus_scaled(all_vectors(job->surface_flow), all_vectors(job->shear),
                       lesser(depth_of(block, job) / job->shear_depth, all(1)));
}

INLINE Vec3 place_in(const Block *block, const Grid *grid, unsigned lane) {
    return grid_place(grid, (const uint32_t[]){block->ticks[X][lane], block->ticks[Y][lane],
                                               block->ticks[Z][lane]});
}

INLINE RandomKey key_of(const Block *block, const SteeringJob *job, unsigned lane,
                        RandomPurpose purpose) {
    RandomKey key = job->key;
    key.purpose = purpose;
    key.id = job->own.fish->id[block->first + lane];
    return key;
}
