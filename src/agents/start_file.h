// Streams animals from a start file, checking each row. Not collective.
#pragma once

#include "input/csv.h"
#include "input/ocean.h"

typedef struct {
    Vec3 position, velocity;
} StartRow;

// NULL on failure; close it with csv_close.
CsvReader *start_file_open(const char *path, const Ocean *ocean, Error *error);

// At the end of the file, `found` is false.
bool start_file_next(CsvReader *reader, const Ocean *ocean, StartRow *row, bool *found,
                     Error *error);

// Checks the whole file, and keeps nothing but the number of rows.
bool start_file_count(const char *path, const Ocean *ocean, int64_t *count, Error *error);
