// Fills rank 0's scene from a running model. Each rank thins its own points before it sends them.
#include <stdlib.h>
#include <string.h>

#include "base/containers/sort.h"
#include "base/maths/vec3.h"
#include "parallel/sparse_exchange.h"
#include "store/scene.h"

// One point on its way to rank 0, which sorts them by number.
typedef struct {
    int64_t number;
    float values[]; // of every field in turn
} PointRecord;

// Padded, so that each number in an array of records is aligned.
static size_t record_size(size_t values) {
    return sizeof(PointRecord) + (values + values % 2) * sizeof(float);
}

static float *read_values(const Field *field, const void *source, size_t point, float *out) {
    union {
        int64_t whole[AXES];
        float single[AXES];
        double real[AXES];
        uint32_t word[AXES];
        unsigned char byte[AXES];
    } values;
    field->read(source, point, &values);
    for (size_t i = 0; i < field->components; i++) {
        *out++ = field->type == FIELD_INT64     ? (float)values.whole[i]
                 : field->type == FIELD_FLOAT32 ? values.single[i]
                 : field->type == FIELD_UINT32  ? (float)values.word[i]
                 : field->type == FIELD_BYTE    ? (float)values.byte[i]
                                                : (float)values.real[i];
    }
    return out;
}

// Delivers the records into the part's fields, and releases the exchange.
static void collect(ScenePart *part, SparseExchange *exchange, size_t size) {
    size_t count = 0;
    const void *delivered = exchange_deliver(exchange, &count);
    SCOPED char *records = allocate(count, size);
    if (count > 0) {
        memcpy(records, delivered, count * size);
    }
    exchange_release(exchange);
    qsort(records, count, size, compare_integers);
    for (size_t i = 0; i < count; i++) {
        const float *value = (const float *)(records + i * size + sizeof(PointRecord));
        FOR_EACH(SceneField, field, part->fields) {
            for (size_t k = 0; k < field->width; k++) {
                LIST_PUSH(field->values, *value++);
            }
        }
    }
}

void scene_gather_points(Scene *scene, const Team *team, const Points *points) {
    const int64_t count = (int64_t)points->local_count;
    const size_t total = (size_t)team_reduce_one(team, REDUCE_SUM, count);
    const int64_t first = team_sum_before(team, count);
    const bool has_ids = strcmp(points->fields[0].name, "id") == 0;
    ScenePart *part = scene_add_points(scene, points->group, total, has_ids);
    size_t values = 0;
    for (size_t i = 0; i < points->field_count; i++) {
        values += part_add_field(part, points->fields[i].name, points->fields[i].components)->width;
    }
    SparseExchange *exchange = exchange_new(team, record_size(values));
    SCOPED PointRecord *record = allocate(1, record_size(values));
    for (size_t point = 0; point < points->local_count; point++) {
        record->number = first + (int64_t)point;
        if (has_ids) {
            points->fields[0].read(field_source(points->fields, points), point, &record->number);
        }
        if (record->number % (int64_t)part->stride == 0) {
            float *out = record->values;
            for (size_t i = 0; i < points->field_count; i++) {
                out = read_values(&points->fields[i], field_source(&points->fields[i], points),
                                  point, out);
            }
            exchange_add(exchange, 0, record);
        }
    }
    collect(part, exchange, record_size(values));
}

void scene_gather_mesh(Scene *scene, const Team *team, const MeshField *fields, size_t count) {
    const size_t nx = fields->nx;
    ScenePart *part = scene_add_grid(scene, fields->group, nx, fields->ny);
    const size_t stride = part->stride;
    size_t values = 0;
    for (size_t i = 0; i < count; i++) {
        values +=
            part_add_field(part, fields[i].name, fields[i].depth ? fields[i].depth : 1)->width;
    }
    SparseExchange *exchange = exchange_new(team, record_size(values));
    SCOPED PointRecord *record = allocate(1, record_size(values));
    for (size_t point = 0; point < fields->rows * nx; point++) {
        if (point % nx % stride != 0 || (fields->first_row + point / nx) % stride != 0) {
            continue;
        }
        record->number = (int64_t)(fields->first_row * nx + point);
        float *out = record->values;
        for (size_t i = 0; i < count; i++) {
            const size_t width = part->fields.items[i].width;
            for (size_t k = 0; k < width; k++) {
                *out++ = (float)fields[i].values[point * width + k];
            }
        }
        exchange_add(exchange, 0, record);
    }
    collect(part, exchange, record_size(values));
}
