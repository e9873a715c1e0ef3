#include "input/table/header.h"

#include <ctype.h>
#include <string.h>

#include "input/table/candidate.h"

// Numbers less words.
static long numeric_score(const LineCells *cells) {
    long score = 0;
    for (size_t i = 0; i < cells->list.count; i++) {
        const char *cell = cells->list.items[i];
        score += cell_is_number(cell) ? 2 : cell_is_gap(cell) ? 0 : -1;
    }
    return score;
}

static bool is_passed_over(const char *line, LineCells *cells, char separator) {
    return cells_split(cells, line, separator) &&
           (cells->list.count == 0 || is_remark(line, cells, SIZE_MAX));
}

// The rows of numbers that the lines end with, whatever their header.
typedef struct {
    size_t first, width; // the width is 0 if there are none
    char separator;
} NumberRows;

static NumberRows find_number_rows(const Strings *lines) {
    NumberRows rows = {0};
    LineCells cells = {0};
    for (size_t i = lines->count; i-- > 0;) {
        const char *line = lines->items[i];
        long best = 0;
        for (const char *by = table_separators; !rows.width && *by; by++) {
            if (!is_passed_over(line, &cells, *by) && numeric_score(&cells) > best) {
                best = numeric_score(&cells);
                rows.separator = *by;
            }
        }
        if (!rows.separator || is_passed_over(line, &cells, rows.separator)) {
            continue;
        }
        const bool is_lacking = numeric_score(&cells) == 0 && cell_is_gap(cell_at(&cells, 0));
        if (rows.width && ((numeric_score(&cells) <= 0 && !is_lacking) ||
                           cells.written < rows.width || cells.list.count > rows.width)) {
            break;
        }
        rows.width = rows.width ? rows.width : cells.list.count;
        rows.first = i;
    }
    cells_release(&cells);
    return rows;
}

// V1, V2 from R, Var1, Var2 from MATLAB, or 0, 1 from pandas.
static bool only_numbers_columns(const LineCells *cells) {
    const size_t first = !*cell_at(cells, 0);
    const char *head = cell_at(cells, first);
    const size_t stem = strcspn(head, "0123456789");
    bool does = head[stem] == '1' ? stem > 0 : head[stem] == '0';
    for (size_t i = first; does && i < cells->list.count; i++) {
        SCOPED char *expected =
            format_string("%.*s%zu", (int)stem, head, i - first + (head[stem] == '1'));
        does = strcmp(cells->list.items[i], expected) == 0;
    }
    return does;
}

// A header of 0, 1 could be a row, but pandas would have given that row points like the next.
static bool starts_with_column_numbers(const Strings *lines, NumberRows rows, LineCells *cells) {
    cells_split(cells, lines->items[rows.first], rows.separator);
    return rows.width > 1 && only_numbers_columns(cells) &&
           (!*cell_at(cells, 0) ||
            (rows.first + 1 < lines->count && strchr(lines->items[rows.first + 1], '.')));
}

// The line above the rows, if it has a heading for each cell or for all but the row names.
static bool split_line_above(const Strings *lines, NumberRows rows, LineCells *cells,
                             size_t *line) {
    *line = rows.first;
    do {
        if (*line == 0) {
            return false;
        }
        const char *text = lines->items[--*line];
        cells_split(cells, text + (*text == '"' ? 0 : comment_mark_length(text)), rows.separator);
    } while (cells->list.count == 0 || is_row_of_units(cells));
    return cells->list.count == rows.width ||
           (cells->list.count + 1 == rows.width && (cells->first_is_quoted || rows.width > 2) &&
            only_numbers_columns(cells));
}

// A word, or a quoted cell before a bare one.
static bool starts_with_name(const Strings *lines, NumberRows rows) {
    const char *line = lines->items[rows.first];
    LineCells cells = {0};
    cells_split(&cells, line, rows.separator);
    const bool does = (!cell_is_number(cell_at(&cells, 0)) && !cell_is_gap(cell_at(&cells, 0))) ||
                      (cells.first_is_quoted && line[strlen(line) - 1] != '"');
    cells_release(&cells);
    return does;
}

// For rows above which no known column is named.
static TableHeader header_of_rows(const Strings *lines, NumberRows rows) {
    TableHeader header = {.contents = allocate(rows.width, sizeof(ColumnContent)),
                          .widest = rows.width,
                          .line = rows.first,
                          .first_row = rows.first,
                          .separator = rows.separator,
                          .is_nameless = true};
    LineCells cells = {0};
    size_t above = 0;
    if (starts_with_column_numbers(lines, rows, &cells)) {
        header.first_row++;
        header.has_row_names = !*cell_at(&cells, 0);
    } else if (split_line_above(lines, rows, &cells, &above)) {
        header.line = above;
        header.is_nameless = only_numbers_columns(&cells);
        header.has_row_names = cells.list.count < rows.width || !*cell_at(&cells, 0);
    }
    header.has_row_names |= header.is_nameless && starts_with_name(lines, rows);
    for (size_t i = 0; i < rows.width; i++) {
        LIST_PUSH(header.headings, copy_string(header.is_nameless ? "" : cell_at(&cells, i)));
    }
    cells_release(&cells);
    return header;
}

// Between blanks, a heading of two words would move each later one onto the wrong cells.
static bool check_no_shift(const HeaderCandidate *found, const char *path, Error *error) {
    const TableHeader *header = &found->header;
    const bool by_blanks = header->separator == BY_BLANKS || header->separator == BY_WIDE_BLANKS;
    const char *unknown = NULL;
    for (size_t i = 0; by_blanks && found->fit == FIT_SHORT && i < header->headings.count; i++) {
        const ColumnContent content = header->contents[i];
        if (unknown && (content == HOLDS_NUMBERS || content == MAY_HOLD_NUMBERS)) {
            return FAIL_INPUT(error,
                              "%s:%zu: the header has %zu words and the rows have fewer cells, so "
                              "'%.40s' may not be a column; write each heading as one word, or "
                              "separate the cells with commas",
                              path, header->line + 1, header->headings.count, unknown);
        }
        if (!unknown && content == HOLDS_UNKNOWN) {
            unknown = header->headings.items[i];
        }
    }
    return true;
}

static bool has_letter(const char *line) {
    while (*line && !isalpha((unsigned char)*line) && (unsigned char)*line < 0x80) {
        line++;
    }
    return *line != '\0';
}

bool table_header_find(TableHeader *header, const Strings *lines, Recogniser recogniser,
                       const char *path, Error *error) {
    HeaderCandidate best = {.first_good_row = SIZE_MAX};
    size_t tried = 0;
    for (size_t i = 0; i < lines->count && i <= MAX_TITLE_LINES; i++) {
        if (best.is_complete && best.fit == FIT_AGREES && i >= best.first_good_row) {
            break;
        }
        if (has_letter(lines->items[i])) {
            candidates_offer(&best, lines, i, recogniser, &tried);
        }
    }
    *header = best.header;
    if (best.is_complete && best.fit > FIT_NO_ROWS) {
        return check_no_shift(&best, path, error);
    }
    const NumberRows rows = best.fit == FIT_AGREES ? (NumberRows){0} : find_number_rows(lines);
    if (rows.width > MAX_TABLE_WIDTH) {
        return FAIL_INPUT(error, "%s:%zu: more than the limit of %d columns; remove some", path,
                          rows.first + 1, MAX_TABLE_WIDTH);
    }
    if (rows.width > 0 && rows.first <= MAX_TITLE_LINES + 1) {
        TableHeader other = header_of_rows(lines, rows);
        const bool is_lower =
            best.known == 0 || (other.line > best.header.line && other.line < other.first_row);
        table_header_release(is_lower ? header : &other);
        *header = is_lower ? other : *header;
    }
    if (lines->count == 0) {
        return FAIL_INPUT(error, "%s:1: the file is empty; write a header and rows", path);
    }
    return header->headings.count > 0 ||
           FAIL_INPUT(error,
                      "%s:1: no known column is named and no row of numbers begins within the "
                      "limit of %d lines; start the table sooner, with a header",
                      path, MAX_TITLE_LINES);
}
