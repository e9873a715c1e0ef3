#include "api/arrays.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "parallel/team.h"

// Of a rank's memory, for one array that it gathers. The caller will copy it, and wants several.
#define LARGEST_SHARE 0.125

static const BaitballType public_types[] = {
    [FIELD_INT64] = BAITBALL_INT64,     [FIELD_FLOAT32] = BAITBALL_FLOAT32,
    [FIELD_FLOAT64] = BAITBALL_FLOAT64, [FIELD_UINT32] = BAITBALL_UINT32,
    [FIELD_BYTE] = BAITBALL_UINT8,
};

static void *copy_rows(const Rows *rows, size_t row_bytes) {
    char *values = reallocate(NULL, rows->rows, row_bytes);
    for (size_t i = 0; i < rows->rows; i++) {
        if (rows->read) {
            rows->read(rows->source, i, values + i * row_bytes);
        } else {
            memcpy(values + i * row_bytes, (const char *)rows->values + i * row_bytes, row_bytes);
        }
    }
    return values;
}

static bool gather(const Team *team, BaitballArray *array, size_t row_bytes) {
    const int64_t total = team_reduce_one(team, REDUCE_SUM, (int64_t)array->rows);
    const bool fits = total <= INT_MAX && (double)total * (double)row_bytes <=
                                              LARGEST_SHARE * team_memory_per_rank(team);
    if (!team_reduce_one(team, REDUCE_MIN, fits)) {
        return false;
    }
    void *all = reallocate(NULL, (size_t)total, row_bytes);
    team_gather_rows(team, array->values, array->rows, row_bytes, all);
    free(array->values);
    array->values = all;
    array->rows = (size_t)total;
    return true;
}

void collector_take(void *context, const Rows *rows) {
    ArrayCollector *collector = context;
    if (collector->is_too_large || strcmp(rows->group, collector->group) != 0) {
        return;
    }
    const size_t row_bytes = (rows->shape[0] ? rows->shape[0] : 1) *
                             (rows->shape[1] ? rows->shape[1] : 1) * field_type_size(rows->type);
    BaitballArray array = {copy_string(rows->name),          copy_string(rows->units),
                           public_types[rows->type],         rows->rows,
                           {rows->shape[0], rows->shape[1]}, copy_rows(rows, row_bytes)};
    if (collector->scope == BAITBALL_ALL_ROWS && team_size(collector->team) > 1) {
        collector->is_too_large = !gather(collector->team, &array, row_bytes);
    }
    LIST_PUSH(collector->arrays, array);
}

bool collector_finish(ArrayCollector *collector, BaitballArray **arrays, Error *error) {
    LIST_PUSH(collector->arrays, (BaitballArray){0});
    if (collector->is_too_large) {
        baitball_free_arrays(collector->arrays.items);
        return FAIL_INPUT(error,
                          "%s: one rank has no room for all of it; read each rank's own rows",
                          collector->group);
    }
    *arrays = collector->arrays.items;
    return true;
}

void baitball_free_arrays(BaitballArray *arrays) {
    for (BaitballArray *array = arrays; array && array->name; array++) {
        free(array->name);
        free(array->unit);
        free(array->values);
    }
    free(arrays);
}
