// Streams named columns of numbers from a table as spreadsheets save it: any column order, extra
// columns, title rows and blank rows, quotes, any letter case, and commas, semicolons, tabs, bars
// or spaces between cells.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

enum { CSV_MAX_COLUMNS = 8 };

typedef struct {
    const char *name;
    bool required;
} CsvColumn;

// Zero-initialise.
typedef struct {
    int64_t rows;
    int64_t first_line;
    const char *first_column;
} CsvGaps;

typedef struct CsvReader CsvReader;

// Reads up to the header: the first row that names every required column. NULL on failure.
// `path` and `columns` must outlive the reader.
CsvReader *csv_open(const char *path, const CsvColumn *columns, size_t count, Error *error);
void csv_close(CsvReader *reader);

bool csv_has_column(const CsvReader *reader, size_t column);

// From now on, a row that lacks a value is passed over and counted in `gaps`, and not refused.
void csv_skip_gaps(CsvReader *reader, CsvGaps *gaps);

// Fills a value per column, with zero for those that the file lacks. At the end of the file,
// `found` is false.
bool csv_next_row(CsvReader *reader, double *values, bool *found, Error *error);

// Of the row last read.
int64_t csv_line(const CsvReader *reader);

// Put the file, the current line and the column's name in front of an error. Both return false.
bool csv_blame_line(const CsvReader *reader, Error *error);
bool csv_blame(const CsvReader *reader, size_t column, Error *error);
