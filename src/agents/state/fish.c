#include "agents/state/fish.h"

#include <stdlib.h>

#include "agents/state/threading.h"

void fish_resize(FishArray *fish, size_t count) {
    if (count > MAX_FISH_PER_RANK) {
        fatal("one rank holds more than %d fish of a species; use more ranks", MAX_FISH_PER_RANK);
    }
    fish->count = count;
    if (fish->id && count + FISH_PADDING <= fish->capacity) {
        return;
    }
    fish->id = reserve(fish->id, &fish->capacity, count + FISH_PADDING, sizeof *fish->id);
    for (int axis = 0; axis < AXES; axis++) {
        fish->position[axis] = reallocate(fish->position[axis], fish->capacity, sizeof(uint32_t));
        fish->velocity[axis] = reallocate(fish->velocity[axis], fish->capacity, sizeof(float));
    }
    fish->alarm = reallocate(fish->alarm, fish->capacity, sizeof(float));
    for (size_t k = 0; k < fish->field_count; k++) {
        fish->fields[k] = reallocate(fish->fields[k], fish->capacity, sizeof(FieldValue));
    }
}

void fish_to_record(const FishArray *fish, size_t i, FishRecord *record) {
    record->fish = fish_get(fish, i);
    for (size_t k = 0; k < fish->field_count; k++) {
        record->fields[k] = fish->fields[k][i];
    }
}

static void set_from_record(FishArray *fish, size_t i, const Fish *record) {
    fish_set(fish, i, *record);
    const FieldValue *fields = (const FieldValue *)(record + 1);
    for (size_t k = 0; k < fish->field_count; k++) {
        fish->fields[k][i] = fields[k];
    }
}

void fish_append(FishArray *fish, const void *records, size_t record_size, size_t count) {
    const size_t first = fish->count;
    fish_resize(fish, first + count);
#pragma omp parallel for if (worth_threads(count))
    for (size_t i = 0; i < count; i++) {
        set_from_record(fish, first + i, (const void *)((const char *)records + i * record_size));
    }
}

void fish_drop_gone(FishArray *fish, size_t first) {
    size_t kept = first;
    for (size_t i = first; i < fish->count; i++) {
        if (fish->id[i] != FISH_GONE) {
            FishRecord record;
            fish_to_record(fish, i, &record);
            set_from_record(fish, kept++, &record.fish);
        }
    }
    fish->count = kept;
}

void fish_release(FishArray *fish) {
    free(fish->id);
    for (int axis = 0; axis < AXES; axis++) {
        free(fish->position[axis]);
        free(fish->velocity[axis]);
    }
    free(fish->alarm);
    for (size_t k = 0; k < fish->field_count; k++) {
        free(fish->fields[k]);
    }
    *fish = (FishArray){.field_count = fish->field_count};
}
