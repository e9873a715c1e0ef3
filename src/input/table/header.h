// A table's header: its headings, and the form of the rows below it.
#pragma once

#include "input/table/cells.h"

enum { MAX_TITLE_LINES = 100, MAX_TABLE_WIDTH = 100000, SAMPLE_ROWS = 20 };

typedef enum { HOLDS_UNKNOWN, HOLDS_LABELS, HOLDS_NUMBERS, MAY_HOLD_NUMBERS } ColumnContent;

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
    char separator;   // in the rows
    bool is_nameless; // there is no header, or one that only numbers the columns
    bool has_row_names, guessed_row_names;
} TableHeader;

// Whether the cells have a number under each heading that wants one, and are not too many.
bool fills_header(const TableHeader *header, const LineCells *cells);

// A row's name may begin with % or //, and so look like a comment. Only "# " is always one.
bool is_row_like_comment(const TableHeader *header, const char *line, const LineCells *cells);

void table_header_release(TableHeader *header);

// Finds a table's header among its first lines. A title can hold any words, so a line counts only
// as far as the rows below it agree with it. It may find a header that lacks columns, so that the
// caller can name them. An error begins with the path.
bool table_header_find(TableHeader *header, const Strings *lines, Recogniser recogniser,
                       const char *path, Error *error);

// Tells a spreadsheet's closing rows, such as Total and Mean, from rows of data.
typedef enum {
    ROW_OF_DATA,
    ROW_LIKE_SUMMARY, // it may be either
    ROW_OF_SUMMARY,
} RowKind;

typedef struct {
    double sum, magnitudes, count;
} ColumnSums;

// `sums` are those of the numbers above, by column.
RowKind row_kind(const LineCells *row, const TableHeader *header, const ColumnSums *sums,
                 RowKind above);
