// Streams the rows of a table as people and their programs save it. It finds the header, and passes
// over comments, blank rows and totals. Its memory does not grow with the rows. Not collective.
#pragma once

#include <stdint.h>

#include "input/table/header.h"
#include "input/text/units.h"

enum { MAX_TABLE_LINE_BYTES = 1 << 20 };

typedef struct TableReader TableReader;

// Reads up to the first row. NULL on failure. `path` must outlive the reader.
TableReader *table_open(const char *path, Recogniser recogniser, Error *error);
void table_close(TableReader *table);

// The caller may correct the contents of its columns.
TableHeader *table_header(TableReader *table);

// What the row of units says of a column, or "".
const char *table_unit(const TableReader *table, size_t cell);

typedef struct {
    const LineCells *cells; // NULL at the end of the file; valid until the next row
    int64_t line;
    int64_t blanks_before; // since the row before
} TableRow;

bool table_next(TableReader *table, TableRow *row, Error *error);

// A cell of the row last read. One with a unit of its own, as in "20 cm", is converted to `unit`
// and not by `conversion`. The error has no place yet.
bool table_number(TableReader *table, size_t cell, Conversion conversion, const char *unit,
                  double *value, Error *error);

// Puts the file and a line in front of an error: the header's, or that of the row last read.
// Returns false.
bool table_blame(const TableReader *table, Error *error);

// Appends a line for each thing that was assumed or passed over so far.
void table_add_warnings(const TableReader *table, Text *warnings);
