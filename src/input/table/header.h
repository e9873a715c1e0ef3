// A table's header: its headings, and the form of the rows below it.
#pragma once

#include "input/table/cells.h"

enum { MAX_TITLE_LINES = 100, MAX_TITLE_BYTES = 1 << 16, MAX_TABLE_WIDTH = 100000 };

typedef enum { HOLDS_UNKNOWN, HOLDS_LABELS, HOLDS_NUMBERS } ColumnContent;

// How a reader of tables knows its own columns.
typedef struct {
    // Sets the content of each heading that it knows. Returns whether it has all that it needs.
    bool (*recognise)(const void *context, char *const *headings, size_t count,
                      ColumnContent *contents);
    const void *context;
} Recogniser;

// Release with table_header_release.
typedef struct {
    Strings headings;        // owned; one for each cell of a row, and empty where it has no name
    ColumnContent *contents; // likewise
    LineCells units;         // the row of them under the header, if there is one
    size_t widest;           // a row may have this many cells, if the header ends in empty ones
    size_t line;             // an index into the lines: the header's, or else the first row's
    size_t first_row;
    char separator;      // in the rows
    bool is_nameless;    // there is no header, or one that only numbers the columns
    bool has_row_names;  // in a first column that the header leaves out
    bool has_bare_names; // which neither quotes nor an indent mark as such
} TableHeader;

// Finds the header among a table's first lines. It is the line that names the columns which are
// needed, and has a row of numbers next below it. Failing that, it is the line above the numbers,
// so that the caller can say what it lacks. An error begins with the path.
bool table_header_find(TableHeader *header, const Strings *lines, Recogniser recogniser,
                       const char *path, Error *error);
void table_header_release(TableHeader *header);

// Whether a line that was split into these cells is a comment or a ruled line, and so no row.
bool is_remark(const TableHeader *header, const char *line, const LineCells *cells);
