#include "agents/state/fish.h"

#include <stdlib.h>
#include <string.h>

#include "agents/state/threading.h"

static void set_capacity(FishArray *fish, size_t capacity) {
    fish->id = reallocate(fish->id, capacity, sizeof *fish->id);
    for (int axis = 0; axis < AXES; axis++) {
        fish->position[axis] = reallocate(fish->position[axis], capacity, sizeof(uint32_t));
        fish->velocity[axis] = reallocate(fish->velocity[axis], capacity, sizeof(float));
        fish->anchor[axis] = reallocate(fish->anchor[axis], capacity, sizeof(uint32_t));
    }
    fish->alarm = reallocate(fish->alarm, capacity, sizeof(float));
    for (size_t k = 0; k < fish->field_count; k++) {
        fish->fields[k] = reallocate(fish->fields[k], capacity, sizeof(FieldValue));
    }
    fish->capacity = capacity;
}

void fish_reserve(FishArray *fish, size_t count) {
    if (count > MAX_FISH_PER_RANK) {
        fatal("one rank holds more than %d fish of a species; use more ranks", MAX_FISH_PER_RANK);
    }
    if (count + FISH_PADDING > fish->capacity) {
        set_capacity(fish, count + count / 8 + FISH_PADDING);
    }
}

void fish_resize(FishArray *fish, size_t count) {
    fish_reserve(fish, count);
    fish->count = count;
}

size_t fish_columns(const FishArray *fish, FieldValue *columns[MAX_FISH_COLUMNS]) {
    size_t count = 0;
    for (int axis = 0; axis < AXES; axis++) {
        columns[count++] = (FieldValue *)fish->position[axis];
        columns[count++] = (FieldValue *)fish->velocity[axis];
    }
    columns[count++] = (FieldValue *)fish->alarm;
    for (size_t k = 0; k < fish->field_count; k++) {
        columns[count++] = fish->fields[k];
    }
    for (int axis = 0; axis < AXES; axis++) {
        columns[count++] = (FieldValue *)fish->anchor[axis];
    }
    return count;
}

void fish_copy(FishArray *to, const FishArray *from) {
    fish_resize(to, from->count);
    FieldValue *targets[MAX_FISH_COLUMNS];
    FieldValue *sources[MAX_FISH_COLUMNS];
    const size_t columns = fish_columns(to, targets);
    INVARIANT(fish_columns(from, sources) == columns);
    memcpy(to->id, from->id, from->count * sizeof *from->id);
    for (size_t k = 0; k < columns; k++) {
        memcpy(targets[k], sources[k], from->count * sizeof(FieldValue));
    }
}

void fish_take_state(FishArray *fish, FishArray *next) {
    // The anchors change arrays, so the two must have the same room.
    if (fish->capacity != next->capacity) {
        set_capacity(fish->capacity < next->capacity ? fish : next,
                     fish->capacity < next->capacity ? next->capacity : fish->capacity);
    }
    const FishArray old = *fish;
    *fish = *next;
    *next = old;
    for (int axis = 0; axis < AXES; axis++) {
        next->anchor[axis] = fish->anchor[axis];
        fish->anchor[axis] = old.anchor[axis];
    }
}

static void drop_share_of_anchors(FishArray *fish) {
    const Span share = thread_share((Span){0, fish->count});
    for (int axis = 0; axis < AXES; axis++) {
        memcpy(fish->anchor[axis] + share.first, fish->position[axis] + share.first,
               (share.end - share.first) * sizeof(uint32_t));
    }
}

void fish_drop_anchors(FishArray *fish) {
    fish_reserve(fish, fish->count);
    ON_THREADS(fish->count, drop_share_of_anchors(fish));
}

void fish_to_record(const FishArray *fish, size_t i, FishRecord *record) {
    record->fish = fish_get(fish, i);
    for (int axis = 0; axis < AXES; axis++) {
        record->anchor[axis] = fish->anchor[axis][i];
    }
    for (size_t k = 0; k < fish->field_count; k++) {
        record->fields[k] = fish->fields[k][i];
    }
}

// The record may be cut short.
static void set_from_record(FishArray *fish, size_t i, const char *record) {
    fish_set(fish, i, *(const Fish *)record);
    const uint32_t *anchor = (const uint32_t *)(record + offsetof(FishRecord, anchor));
    for (int axis = 0; axis < AXES; axis++) {
        fish->anchor[axis][i] = anchor[axis];
    }
    const FieldValue *fields = (const FieldValue *)(record + offsetof(FishRecord, fields));
    for (size_t k = 0; k < fish->field_count; k++) {
        fish->fields[k][i] = fields[k];
    }
}

void fish_append(FishArray *fish, const void *records, size_t record_size, size_t count) {
    const size_t first = fish->count;
    fish_resize(fish, first + count);
#pragma omp parallel for if (worth_threads(count))
    for (size_t i = 0; i < count; i++) {
        set_from_record(fish, first + i, (const char *)records + i * record_size);
    }
}

void fish_drop_gone(FishArray *fish, size_t first) {
    size_t kept = first;
    for (size_t i = first; i < fish->count; i++) {
        if (fish->id[i] != FISH_GONE) {
            FishRecord record;
            fish_to_record(fish, i, &record);
            set_from_record(fish, kept++, (const char *)&record);
        }
    }
    fish->count = kept;
}

void fish_release(FishArray *fish) {
    free(fish->id);
    for (int axis = 0; axis < AXES; axis++) {
        free(fish->position[axis]);
        free(fish->velocity[axis]);
        free(fish->anchor[axis]);
    }
    free(fish->alarm);
    for (size_t k = 0; k < fish->field_count; k++) {
        free(fish->fields[k]);
    }
    *fish = (FishArray){.field_count = fish->field_count};
}
