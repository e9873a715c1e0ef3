// Splits a line of a table into cells, and tells what a cell holds.
#pragma once

#include <stdint.h>

#include "base/memory.h"
#include "base/text.h"

// Beside , ; | and the tab: any run of blanks, and a run of two or more.
enum { BY_BLANKS = ' ', BY_WIDE_BLANKS = '_' };

static inline bool is_by_blanks(char separator) {
    return separator == BY_BLANKS || separator == BY_WIDE_BLANKS;
}

// Zero-initialise; release with cells_release.
typedef struct {
    LIST(char *) list; // unquoted and trimmed, without the empty ones at the end
    size_t written;    // with those
    Text chars;
} LineCells;

// False if a quote is left open.
bool cells_split(LineCells *cells, const char *line, char separator);
void cells_release(LineCells *cells);

// Empty past the last.
static inline const char *cell_at(const LineCells *cells, size_t index) {
    return index < cells->list.count ? cells->list.items[index] : "";
}

// As R, pandas, spreadsheets, databases and tracking programs write a value that they lack.
bool cell_is_gap(const char *cell);

// With either decimal mark, and perhaps a unit.
bool cell_is_number(const char *cell);
// Its value as written, or NAN.
double cell_as_number(const char *cell);
