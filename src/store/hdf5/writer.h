// An HDF5 file that all ranks write together, under its draft name. Its bytes do not depend on the
// rank count. Every call is collective, and a failure is reported when the file is closed.
#pragma once

#include "parallel/team.h"
#include "store/files/points.h"

typedef struct Writer Writer;

// A dataset, of which each rank has some rows. They follow those of the lower ranks.
typedef struct {
    const char *group, *name, *units;
    FieldType type;
    size_t shape[2]; // of a row; zeros leave dimensions out
    size_t rows;     // this rank's
    // Either all of this rank's values, or a function that writes one row at a time.
    const void *values;
    void (*read)(const void *source, size_t row, void *values);
    const void *source;
} Rows;

Rows rows_of_field(const Points *points, const Field *field);

// Refuses, before any work is done, what would keep the team from writing `path`: a bad hint for
// MPI-IO, a folder that some rank does not see, or a mount that lacks the locks it needs.
bool writer_check(const Team *team, const char *path, Error *error);

// `checked` gives every dataset, and the file's own structure, a checksum.
Writer *writer_open(const Team *team, const char *path, bool checked, double time, int64_t step);

// Both return the number of rows on all ranks.
int64_t writer_add(Writer *writer, const Rows *rows);
int64_t writer_add_points(Writer *writer, const Points *points);

// Gives the file its name once all of it is on the disk, and releases the writer. Unless `previous`
// is NULL, the file that it replaces is kept under that name.
bool writer_close(Writer *writer, const char *previous, Error *error);
