// Reads a density, or a list of vectors or values, from an HDF5 file, some rows at a time. Any rank
// may do so on its own.
#pragma once

#include <stddef.h>

#include "base/error.h"

enum { MAX_FILE_CELLS = 16384, MAX_FILE_HEADINGS = 4096 };

typedef struct ArrayFile ArrayFile;

bool is_array_file(const char *path);
bool array_file_has(const char *path, const char *dataset);

// Opens /density/NAME/u, and fills `shape` with (y, x, heading). NULL on failure.
ArrayFile *array_file_open_density(const char *path, const char *name, size_t shape[3],
                                   Error *error);

// Each opens a dataset, of rows of three or of one, and sets `count` to their number. NULL on
// failure.
ArrayFile *array_file_open_values(const char *path, const char *dataset, size_t *count,
                                  Error *error);
ArrayFile *array_file_open_vectors(const char *path, const char *dataset, size_t *count,
                                   Error *error);

void array_file_close(ArrayFile *file);

// Refuses values that are not finite.
bool array_file_read(ArrayFile *file, size_t first_row, size_t rows, double *values, Error *error);
