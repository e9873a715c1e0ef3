// How a model describes sets of points (fish, whales, bubbles) and grids to the snapshot writers.
#pragma once

#include <stddef.h>

typedef enum { FIELD_INT64, FIELD_FLOAT32, FIELD_FLOAT64, FIELD_UINT32, FIELD_BYTE } FieldType;

typedef struct {
    const char *name; // every set has one named "position"
    const char *units;
    FieldType type;
    size_t components; // 1 or 3
    // Writes the values of one of this rank's points. Several threads may call it at once.
    void (*read)(const void *source, size_t point, void *values);
    const void *source; // NULL for that of its points
} Field;

typedef struct {
    const char *group; // in the file, such as "species/herring"
    const Field *fields;
    size_t field_count;
    const void *source;
    size_t local_count; // this rank's points, which follow those of the lower ranks
} Points;

static inline const void *field_source(const Field *field, const Points *points) {
    return field->source ? field->source : points->source;
}

// Defines a Field's `read` for an array of `Source`, whose element is called `it`.
#define FIELD_READER(name, Source, Value, expression)                                              \
    static void name(const void *source, size_t point, void *values) {                             \
        const Source *it = (const Source *)source + point;                                         \
        *(Value *)values = (expression);                                                           \
    }

static inline size_t field_type_size(FieldType type) {
    return type == FIELD_BYTE ? 1 : type == FIELD_FLOAT32 || type == FIELD_UINT32 ? 4 : 8;
}

// A field on a regular periodic grid, of which each rank holds some rows.
typedef struct {
    const char *group, *name; // such as "density/prey" and "rho"
    const char *units;
    size_t nx, ny;
    size_t depth;  // values at each point; 0 for a dataset of two dimensions
    double lx, ly; // the grid starts at -lx/2 and -ly/2
    size_t first_row, rows;
    const double *values; // this rank's, by row, column and depth
} MeshField;
