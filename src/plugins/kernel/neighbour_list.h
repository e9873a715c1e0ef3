// Turns a block's candidates into a plain list of neighbours for each of its animals. Here each
// lane is a candidate, and their order is kept, so a list is the same for any width of vector.
#pragma once

#include "agents/core/kernel/gather.h"
#include "baitball/extend.h"
#include "plugins/kernel/visibility.h"

// Either half of a BaitballNeighbour.
typedef float Quad __attribute__((vector_size(16), aligned(4), may_alias));
_Static_assert(sizeof(BaitballNeighbour) == 2 * sizeof(Quad), "a neighbour is two quads");

typedef struct {
    const Block *block;
    const Candidates *list;
    const Geometry *geometry;
    Visibility visibility;
    size_t own_place[LANES]; // of each animal in the list; past its end if it is not there
    BaitballNeighbour *found;
    Quad *offsets;    // of each candidate, from the block's origin
    float *squares;   // of the distance to each
    uint32_t *places; // of those found, in bytes into `squares`, which spares a multiplication
} NeighbourList;

static inline size_t neighbour_list_bytes(const Candidates *list) {
    return (list->count + LANES) *
           (sizeof(BaitballNeighbour) + sizeof(Quad) + sizeof(float) + sizeof(uint32_t));
}

// Out of line, where compilers turn it into shuffles. `count` is a whole number of vectors.
SELDOM void interleave(const float *restrict x, const float *restrict y, const float *restrict z,
                       size_t count, float *restrict quads) {
#pragma omp simd
    for (size_t j = 0; j < count; j++) {
        quads[4 * j + X] = x[j];
        quads[4 * j + Y] = y[j];
        quads[4 * j + Z] = z[j];
        quads[4 * j + AXES] = z[j];
    }
}

INLINE void find_own_places(NeighbourList *near) {
    const Candidates *list = near->list;
    for (int lane = 0; lane < LANES; lane++) {
        near->own_place[lane] = list->count;
    }
    for (size_t j = 0; near->visibility.own_kind && j < list->count; j += LANES) {
        const Ticks lanes = load_ticks(list->index + j) - (FishIndex)near->block->first;
        FOR_LANES(k,
                  both(first_lanes(list->count - j), ticks_at_most(lanes, all_ticks(LANES - 1)))) {
            near->own_place[list->index[j + k] - near->block->first] = j + k;
        }
    }
}

// `space` holds neighbour_list_bytes.
INLINE void neighbour_list_begin(NeighbourList *near, const Block *block, const Candidates *list,
                                 const Geometry *geometry, Visibility visibility, void *space) {
    const size_t room = list->count + LANES;
    near->block = block;
    near->list = list;
    near->geometry = geometry;
    near->visibility = visibility;
    near->found = space;
    near->offsets = (Quad *)(near->found + room);
    near->squares = (float *)(near->offsets + room);
    near->places = (uint32_t *)(near->squares + room);
    // No comparison holds for a NaN, so the last vector needs no mask.
    for (int axis = 0; axis < AXES; axis++) {
        store_where(list->offset[axis] + list->count, first_lanes(LANES), all(NAN));
    }
    interleave(list->offset[X], list->offset[Y], list->offset[Z], room / LANES * LANES,
               (float *)near->offsets);
    find_own_places(near);
}

// Fills `places` and `squares`. Returns how many are seen.
INLINE size_t select_seen(const NeighbourList *near, unsigned lane, bool is_usual) {
    const Block *block = near->block;
    const float *const offsets[] = {near->list->offset[X], near->list->offset[Y],
                                    near->list->offset[Z]};
    uint32_t *const places = near->places;
    float *const squares = near->squares;
    const Floats limit = all(near->visibility.radius * near->visibility.radius);
    Vectors to_origin;
    Vectors heading;
    for (int axis = 0; axis < AXES; axis++) {
        to_origin.at[axis] = all(-block->offset.at[axis][lane]);
        heading.at[axis] = all(block->velocity.at[axis][lane]);
    }
    size_t count = 0;
    Ticks bytes = lane_numbers() * (uint32_t)sizeof(float);
#pragma GCC unroll 2
    for (size_t j = 0, end = near->list->count; j < end;
         j += LANES, bytes += (uint32_t)sizeof(Floats)) {
        Vectors offset;
        for (int axis = 0; axis < AXES; axis++) {
            offset.at[axis] = to_origin.at[axis] + load(offsets[axis] + j);
        }
        offset = is_usual ? offset : nearest_image(offset, near->geometry);
        const Floats squared = dot(offset, offset);
        Mask seen = below(squared, limit);
        if (!is_usual && near->visibility.is_blind) {
            seen = both(seen, in_sight(offset, squared, heading, near->visibility.blind_edge));
        }
        pack(places + count, mask_bits(seen), (Floats)bytes);
        memcpy(squares + j, &squared, sizeof squared);
        count += count_bits(mask_bits(seen));
    }
    return count;
}

SELDOM void fold_offsets(BaitballNeighbour *found, size_t count, const Geometry *geometry) {
    for (size_t k = 0; k < count; k++) {
        for (int axis = 0; axis < AXES; axis++) {
            float *offset = &found[k].offset[axis];
            *offset -= rintf(*offset * geometry->turns_per[axis]) * geometry->fold[axis];
        }
    }
}

// In whole quads, since a load cannot be served quickly from several smaller stores.
INLINE void copy_seen(const NeighbourList *near, unsigned lane, size_t count) {
    const Vectors *offset = &near->block->offset;
    const Quad to_origin = {-offset->at[X][lane], -offset->at[Y][lane], -offset->at[Z][lane]};
    const char *const offsets = (const char *)near->offsets;
    const char *const squares = (const char *)near->squares;
    const char *const indices = (const char *)near->list->index;
    const Quad *const animals = (const Quad *)near->visibility.animals;
    const uint32_t *const places = near->places;
    Quad *to = (Quad *)near->found;
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++) {
        const size_t bytes = places[k];
        Quad relative = to_origin + *(const Quad *)(offsets + 4 * bytes);
        relative[AXES] = *(const float *)(squares + bytes);
        *to++ = relative;
        *to++ = animals[*(const FishIndex *)(indices + bytes)];
    }
}

// Fills `found` for one animal, and returns how many there are.
INLINE size_t neighbour_list_fill(const NeighbourList *near, unsigned lane) {
    float *itself = near->list->offset[X] + near->own_place[lane];
    const float kept = *itself;
    *itself = NAN;
    const size_t count = near->geometry->folds || near->visibility.is_blind
                             ? select_seen(near, lane, false)
                             : select_seen(near, lane, true);
    *itself = kept;
    copy_seen(near, lane, count);
    if (near->geometry->folds) {
        fold_offsets(near->found, count, near->geometry);
    }
    return count;
}
