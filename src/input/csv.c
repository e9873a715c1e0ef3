#include "input/csv.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/text.h"
#include "input/lines.h"
#include "input/number.h"

enum { MAX_TITLE_LINES = 100 };
#define NO_CELL SIZE_MAX

struct CsvReader {
    const char *path;
    LineReader *lines;
    const CsvColumn *columns;
    size_t column_count;
    size_t cell_of[CSV_MAX_COLUMNS];
    size_t header_cells;
    char separator;
    char decimal_mark; // the first one met; a file that has both is ambiguous
    CsvGaps *gaps;
    Text record;
    LIST(char *) cells; // point into `record`
};

// Copies one cell onto itself without its quotes. Returns where it ended in the record, or NULL
// if the record ran out inside quotes.
static char *cut_cell(char *cell, char separator, bool *last) {
    char *from = cell + strspn(cell, " ");
    bool quoted = *from == '"';
    for (from += quoted; *from && (quoted || *from != separator); from++) {
        if (quoted && *from == '"' && from[1] != '"') {
            quoted = false;
        } else {
            from += quoted && *from == '"';
            *cell++ = *from;
        }
    }
    *last = !*from;
    *cell = '\0';
    return quoted ? NULL : from;
}

// False if a quote is left open. Empty cells at the end are dropped.
static bool split(CsvReader *reader, const char *line) {
    text_clear(&reader->record);
    text_add_bytes(&reader->record, line, strlen(line));
    reader->cells.count = 0;
    char *cell = reader->record.chars;
    for (bool last = false; !last;) {
        char *end = cut_cell(cell, reader->separator, &last);
        if (!end) {
            return false;
        }
        LIST_PUSH(reader->cells, trim(cell));
        cell = end + 1;
    }
    while (reader->cells.count > 0 && !*reader->cells.items[reader->cells.count - 1]) {
        reader->cells.count--;
    }
    return true;
}

// Finds the columns among the cells. Returns how many required ones are missing.
static size_t match_header(CsvReader *reader) {
    size_t missing = 0;
    for (size_t column = 0; column < reader->column_count; column++) {
        reader->cell_of[column] = NO_CELL;
        for (size_t cell = reader->cells.count; cell-- > 0;) {
            if (strcasecmp(reader->cells.items[cell], reader->columns[column].name) == 0) {
                reader->cell_of[column] = cell;
            }
        }
        missing += reader->columns[column].required && !csv_has_column(reader, column);
    }
    reader->header_cells = reader->cells.count;
    return missing;
}

static bool is_header(CsvReader *reader, const char *line) {
    line += strspn(line, "# "); // as NumPy's savetxt writes it
    for (const char *separator = ",;\t| "; *separator; separator++) {
        reader->separator = *separator;
        if (split(reader, line) && match_header(reader) == 0) {
            return true;
        }
    }
    return false;
}

// A cell such as "vx (m/s)" must not pass as an extra column, and so leave the fish at rest.
static bool check_header(const CsvReader *reader, Error *error) {
    for (size_t column = 0; column < reader->column_count; column++) {
        const char *name = reader->columns[column].name;
        for (size_t cell = 0; cell < reader->cells.count; cell++) {
            const char *text = reader->cells.items[cell];
            if (cell == reader->cell_of[column] || strncasecmp(text, name, strlen(name)) != 0) {
                continue;
            }
            const char next = text[strlen(name)];
            if (!next) {
                error_set(error, STATUS_BAD_INPUT, "named twice in the header; keep one");
                return csv_blame(reader, column, error);
            }
            if (!csv_has_column(reader, column) && strchr(" ([_", next)) {
                error_set(error, STATUS_BAD_INPUT,
                          "the header says '%.80s'; use SI units and the bare name", text);
                return csv_blame(reader, column, error);
            }
        }
    }
    return true;
}

static bool find_header(CsvReader *reader, Error *error) {
    char *line = NULL;
    while (lines_number(reader->lines) <= MAX_TITLE_LINES) {
        if (!lines_next(reader->lines, &line, error)) {
            return false;
        }
        if (!line) {
            break;
        }
        if (is_header(reader, line)) {
            return check_header(reader, error);
        }
    }
    Text names = {0};
    for (size_t column = 0; column < reader->column_count; column++) {
        if (reader->columns[column].required) {
            text_add(&names, "%s%s", names.length ? "," : "", reader->columns[column].name);
        }
    }
    error_set(error, STATUS_BAD_INPUT,
              "%s:1: no header within %d lines; add a row that names the columns %s, without units",
              reader->path, MAX_TITLE_LINES, text_string(&names));
    text_release(&names);
    return false;
}

CsvReader *csv_open(const char *path, const CsvColumn *columns, size_t count, Error *error) {
    INVARIANT(count <= CSV_MAX_COLUMNS);
    CsvReader *reader = allocate(1, sizeof *reader);
    *reader = (CsvReader){
        .path = path, .lines = lines_open(path, error), .columns = columns, .column_count = count};
    if (!reader->lines || !find_header(reader, error)) {
        csv_close(reader);
        return NULL;
    }
    return reader;
}

void csv_close(CsvReader *reader) {
    if (reader) {
        lines_close(reader->lines);
        text_release(&reader->record);
        free(reader->cells.items);
        free(reader);
    }
}

bool csv_has_column(const CsvReader *reader, size_t column) {
    return reader->cell_of[column] != NO_CELL;
}

int64_t csv_line(const CsvReader *reader) {
    return lines_number(reader->lines);
}

bool csv_blame_line(const CsvReader *reader, Error *error) {
    return FAIL_WITHIN(error, "%s:%" PRId64 ": ", reader->path, lines_number(reader->lines));
}

bool csv_blame(const CsvReader *reader, size_t column, Error *error) {
    error_prefix(error, "column %s: ", reader->columns[column].name);
    return csv_blame_line(reader, error);
}

static bool read_cell(CsvReader *reader, char *cell, double *value, Error *error) {
    char *mark = strpbrk(cell, ".,");
    if (mark && !strpbrk(mark + 1, ".,")) {
        if (reader->decimal_mark && *mark != reader->decimal_mark) {
            return FAIL_INPUT(error,
                              "'%.80s' has '%c' where earlier numbers have '%c'; use one decimal "
                              "mark and no thousands separator",
                              cell, *mark, reader->decimal_mark);
        }
        reader->decimal_mark = *mark;
        *mark = '.';
    }
    return parse_real(cell, value, error);
}

void csv_skip_gaps(CsvReader *reader, CsvGaps *gaps) {
    reader->gaps = gaps;
}

// As R, pandas, spreadsheets, databases and tracking programs write a value that they lack.
static bool is_gap(const char *cell) {
    static const char *const marks[] = {
        "",        "NA",  "N/A",  "#N/A",     "#NA",       "<NA>", "NaN", "-NaN", "null", "none",
        "missing", "inf", "-inf", "infinity", "-infinity", "-",    "--",  ".",    "?"};
    if (isdigit((unsigned char)cell[*cell == '-'])) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (strcasecmp(cell, marks[i]) == 0) {
            return true;
        }
    }
    return false;
}

// Counts the row if it is to be passed over.
static bool has_gap(CsvReader *reader) {
    const bool too_long = reader->cells.count > reader->header_cells;
    for (size_t column = 0; reader->gaps && !too_long && column < reader->column_count; column++) {
        const size_t cell = reader->cell_of[column];
        if (cell != NO_CELL && (cell >= reader->cells.count || is_gap(reader->cells.items[cell]))) {
            if (reader->gaps->rows++ == 0) {
                reader->gaps->first_line = lines_number(reader->lines);
                reader->gaps->first_column = reader->columns[column].name;
            }
            return true;
        }
    }
    return false;
}

static bool read_cells(CsvReader *reader, double *values, Error *error) {
    if (reader->cells.count > reader->header_cells) {
        error_set(error, STATUS_BAD_INPUT,
                  "%zu cells under a header of %zu; with decimal commas, separate cells by ;",
                  reader->cells.count, reader->header_cells);
        return csv_blame_line(reader, error);
    }
    for (size_t column = 0; column < reader->column_count; column++) {
        const size_t cell = reader->cell_of[column];
        char empty[] = "";
        char *text = cell < reader->cells.count ? reader->cells.items[cell] : empty;
        values[column] = 0;
        if (cell != NO_CELL && !read_cell(reader, text, &values[column], error)) {
            return csv_blame(reader, column, error);
        }
    }
    return true;
}

// Splits the next record, which a line break inside quotes may spread over several lines.
static bool next_record(CsvReader *reader, bool *found, Error *error) {
    Text joined = {0};
    char *line = NULL;
    bool ok = lines_next(reader->lines, &line, error);
    *found = ok && line;
    const int64_t first_line = lines_number(reader->lines);
    // A comment, unlike a spreadsheet's #N/A, has a space after its mark.
    if (*found && *line == '#' && strchr(" \t", line[1])) {
        *line = '\0';
    }
    while (*found && ok && !split(reader, joined.length ? joined.chars : line)) {
        if (!joined.length) {
            text_add(&joined, "%s", line);
        }
        ok = lines_next(reader->lines, &line, error) &&
             ((line && joined.length < MAX_LINE_BYTES) ||
              FAIL_INPUT(error, "%s:%" PRId64 ": a quote opens here and never closes; remove it",
                         reader->path, first_line));
        text_add(&joined, " %s", ok ? line : "");
    }
    text_release(&joined);
    return ok;
}

bool csv_next_row(CsvReader *reader, double *values, bool *found, Error *error) {
    do {
        if (!next_record(reader, found, error)) {
            return false;
        }
    } while (*found && (reader->cells.count == 0 || has_gap(reader)));
    return !*found || read_cells(reader, values, error);
}
