#include "input/table/cells.h"

#include <csv.h>
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "input/text/units.h"

typedef struct {
    LineCells *cells;
    bool by_blanks, has_ended;
} Splitting;

// libcsv gives NULL for an empty cell that has no quotes, as between two blanks.
static void take_cell(void *cell, size_t length, void *context) {
    const Splitting *splitting = context;
    Text *chars = &splitting->cells->chars;
    if (cell || !splitting->by_blanks) {
        char *copy = chars->chars + chars->length;
        text_add_bytes(chars, cell ? cell : "", length + 1);
        LIST_PUSH(splitting->cells->list, trim(copy));
    }
}

static void end_row(int terminator, void *context) {
    (void)terminator;
    ((Splitting *)context)->has_ended = true;
}

// libcsv takes one separator, so every blank that separates becomes a tab. R's write.table puts a
// backslash before a quote, where CSV doubles it. The caller frees the result.
static char *with_tabs(const char *line, char separator) {
    char *copy = copy_string(line);
    bool is_quoted = false;
    for (size_t i = 0; line[i]; i++) {
        if (is_quoted && line[i] == '\\' && line[i + 1] == '"') {
            copy[i] = '"';
        } else if (line[i] == ' ' && !is_quoted &&
                   (separator == BY_BLANKS || isblank((unsigned char)line[i + 1]))) {
            copy[i] = '\t';
        }
        is_quoted ^= copy[i] == '"';
    }
    return copy;
}

bool cells_split(LineCells *cells, const char *line, char separator) {
    Splitting splitting = {cells, is_by_blanks(separator)};
    SCOPED char *tabbed = splitting.by_blanks ? with_tabs(line, separator) : NULL;
    const size_t length = strlen(line);
    // With this much room, the cells never move.
    cells->chars.chars = reserve(cells->chars.chars, &cells->chars.capacity, length + 2, 1);
    cells->chars.length = cells->list.count = 0;

    struct csv_parser parser;
    csv_init(&parser, CSV_APPEND_NULL | CSV_EMPTY_IS_NULL | CSV_REPALL_NL);
    csv_set_delim(&parser, tabbed ? '\t' : (unsigned char)separator);
    csv_parse(&parser, tabbed ? tabbed : line, length, take_cell, end_row, &splitting);
    csv_parse(&parser, "\n", 1, take_cell, end_row, &splitting);
    INVARIANT(csv_error(&parser) == CSV_SUCCESS);
    csv_free(&parser);

    cells->written = cells->list.count;
    while (cells->list.count > 0 && !*cells->list.items[cells->list.count - 1]) {
        cells->list.count--;
    }
    return splitting.has_ended;
}

void cells_release(LineCells *cells) {
    free(cells->list.items);
    text_release(&cells->chars);
    *cells = (LineCells){0};
}

bool cell_is_gap(const char *cell) {
    static const char *const marks[] = {
        "",         "NA",        "N/A",     "#N/A", "#NA",  "<NA>",   "NaN",   "-NaN",      "NaT",
        "null",     "none",      "missing", "inf",  "-inf", "+inf",   "\\N",   "<missing>", "-",
        "infinity", "-infinity", "--",      ".",    "?",    "\u2013", "\u2014"};
    if (isdigit((unsigned char)cell[*cell == '-']) ||
        (isalpha((unsigned char)*cell) && !strchr("nmiNMI", *cell))) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (strcasecmp(cell, marks[i]) == 0) {
            return true;
        }
    }
    return false;
}

enum { LONGEST_NUMBER = 80 };

// Copies the cell with a point for its decimal mark. Returns whether it is a number.
static bool copy_number(const char *cell, char plain[LONGEST_NUMBER]) {
    const size_t size = strnlen(cell, LONGEST_NUMBER - 1);
    memcpy(plain, cell, size);
    plain[size] = '\0';
    char *comma = strchr(plain, ',');
    if (comma) {
        *comma = '.';
    }
    const int length = number_length(plain);
    const char *unit = unit_after_number(plain);
    return length > 0 && (!plain[length] || (unit && is_unit(unit)));
}

bool cell_is_number(const char *cell) {
    char plain[LONGEST_NUMBER];
    return copy_number(cell, plain);
}

double cell_as_number(const char *cell) {
    char plain[LONGEST_NUMBER];
    return copy_number(cell, plain) ? strtod(plain, NULL) : (double)NAN;
}
