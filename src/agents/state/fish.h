// The state of fish: one at a time for messages, and as an array per component for the kernels.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "agents/state/grid.h"

// Ids and global counts have 64 bits. An index into one rank's arrays has 32.
typedef uint32_t FishIndex;
enum { MAX_FISH_PER_RANK = INT32_MAX };

// The id of a fish that was eaten or has left this rank. The next sort drops it.
#define FISH_GONE INT64_C(-1)

// What rules keep for each animal, beyond the state that all have; and that with the core's own.
enum { MAX_ANIMAL_FIELDS = 16, MAX_FIELDS = MAX_ANIMAL_FIELDS + 5 };

typedef union __attribute__((may_alias)) {
    float real;
    uint32_t whole;
} FieldValue;

// Every array can be read this far past its last fish, as whole vectors need.
enum { FISH_PADDING = 16 };

typedef struct {
    int64_t id;
    uint32_t position[AXES]; // ticks
    float velocity[AXES];    // m/s
    float alarm;             // 0 (calm) to 1
} Fish;

// Zero-initialise; release with fish_release. Copies of other ranks' fish may lie beyond `count`.
typedef struct {
    size_t count, capacity;
    int64_t *id;
    uint32_t *position[AXES];
    float *velocity[AXES];
    float *alarm;
    uint32_t *anchor[AXES]; // ticks; where each was when the fish were last sorted
    size_t field_count;     // set before it holds any fish
    FieldValue *fields[MAX_FIELDS];
} FishArray;

// A fish in a message, which is cut short after the fields that are in use.
typedef struct {
    Fish fish;
    uint32_t anchor[AXES];
    FieldValue fields[MAX_FIELDS];
} FishRecord;

static inline size_t fish_record_size(size_t fields) {
    return offsetof(FishRecord, fields) + (fields | 1) * sizeof(FieldValue);
}

// Keeps the fish that are there; new ones are undefined.
void fish_resize(FishArray *fish, size_t count);
// Makes room for this many, and leaves the count alone.
void fish_reserve(FishArray *fish, size_t count);
void fish_append(FishArray *fish, const void *records, size_t record_size, size_t count);
void fish_to_record(const FishArray *fish, size_t i, FishRecord *record);
void fish_drop_gone(FishArray *fish, size_t first);
void fish_release(FishArray *fish);

// The arrays of four-byte values, with the anchors last. Returns how many.
enum { MAX_FISH_COLUMNS = 3 * AXES + 1 + MAX_FIELDS };
size_t fish_columns(const FishArray *fish, FieldValue *columns[MAX_FISH_COLUMNS]);

void fish_copy(FishArray *to, const FishArray *from);

// Swaps all but the anchors of two arrays of the same fish.
void fish_take_state(FishArray *fish, FishArray *next);

// Sets each fish's anchor to its position.
void fish_drop_anchors(FishArray *fish);

static inline Vec3 velocity_of(const Fish *fish) {
    return vec3((double)fish->velocity[X], (double)fish->velocity[Y], (double)fish->velocity[Z]);
}

// These two leave out the anchor and the fields.
static inline Fish fish_get(const FishArray *fish, size_t i) {
    return (Fish){fish->id[i],
                  {fish->position[X][i], fish->position[Y][i], fish->position[Z][i]},
                  {fish->velocity[X][i], fish->velocity[Y][i], fish->velocity[Z][i]},
                  fish->alarm[i]};
}

static inline void fish_set(FishArray *fish, size_t i, Fish one) {
    fish->id[i] = one.id;
    for (int axis = 0; axis < AXES; axis++) {
        fish->position[axis][i] = one.position[axis];
        fish->velocity[axis][i] = one.velocity[axis];
    }
    fish->alarm[i] = one.alarm;
}

static inline Vec3 fish_position(const FishArray *fish, const Grid *grid, size_t i) {
    return vec3(grid_to_metres(grid, X, fish->position[X][i]),
                grid_to_metres(grid, Y, fish->position[Y][i]),
                grid_to_metres(grid, Z, fish->position[Z][i]));
}

static inline Vec3 fish_velocity(const FishArray *fish, size_t i) {
    return vec3((double)fish->velocity[X][i], (double)fish->velocity[Y][i],
                (double)fish->velocity[Z][i]);
}

// In metres, to the nearest periodic image of place `i`.
static inline Vec3 offset_in(uint32_t *const places[AXES], const Grid *grid, size_t i,
                             const uint32_t from[AXES]) {
    Vec3 offset;
    for (int axis = 0; axis < AXES; axis++) {
        offset.at[axis] = (int32_t)(places[axis][i] - from[axis]) * grid->tick.at[axis];
    }
    return offset;
}
