// Reads a three-dimensional array of numbers from an HDF5 file, some rows at a time. Any rank may
// do so on its own.
#pragma once

#include <stddef.h>

#include "base/error.h"

typedef struct ArrayFile ArrayFile;

// NULL on failure. Fills `shape`, whose three sizes are all at least 1.
ArrayFile *array_file_open(const char *path, const char *dataset, size_t shape[3], Error *error);
void array_file_close(ArrayFile *file);

// Refuses values that are not finite.
bool array_file_read(ArrayFile *file, size_t first_row, size_t rows, double *values, Error *error);
