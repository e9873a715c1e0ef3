#include "input/table/header.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "input/table/heading.h"
#include "input/text/units.h"

// In the order in which they are tried.
static const char separators[] = {',', ';', '\t', '|', BY_BLANKS, BY_WIDE_BLANKS, '\0'};

void table_header_release(TableHeader *header) {
    strings_release(&header->headings);
    free(header->contents);
    cells_release(&header->units);
    *header = (TableHeader){0};
}

// What follows the #, % or // that a line begins with. A spreadsheet may have quoted it.
static const char *after_comment_mark(const char *line) {
    const char *mark = line + strspn(line, " \"");
    const bool is_marked = *mark == '#' || *mark == '%' || strncmp(mark, "//", 2) == 0;
    return is_marked ? mark + strspn(mark, "#%/ ") : line;
}

static const char *uncommented(const char *line) {
    return *line == '"' ? line : after_comment_mark(line);
}

// The count of a row's numbers where the header wants them, or -1 if one of those cells is a word.
static long numbers_under(const TableHeader *header, const LineCells *row) {
    long numbers = 0;
    for (size_t i = 0; i < header->headings.count; i++) {
        if (header->contents[i] == HOLDS_NUMBERS && !cell_is_gap(cell_at(row, i))) {
            if (!cell_is_number(cell_at(row, i))) {
                return -1;
            }
            numbers++;
        }
    }
    return numbers;
}

static bool is_as_wide(const TableHeader *header, const LineCells *row) {
    return row->written >= header->headings.count && row->list.count <= header->widest;
}

// A row may begin with #N/A or #DIV/0!, or with a name such as #12. Only "# " is always a comment.
bool is_remark(const TableHeader *header, const char *line, const LineCells *cells) {
    if (after_comment_mark(line) == line) {
        return !line[strspn(line, "-=_+|:,; \t")] && (strstr(line, "---") || strstr(line, "==="));
    }
    const char *first = cell_at(cells, 0);
    bool is_row = cell_is_gap(first) || (*first == '#' && isupper((unsigned char)first[1]) &&
                                         !strchr(first, ' ') && strpbrk(first, "!?"));
    const bool may_be_name = header->contents[0] != HOLDS_NUMBERS && is_as_wide(header, cells);
    for (size_t i = 0; may_be_name && i < cells->list.count; i++) {
        is_row |= cell_is_number(cell_at(cells, i));
    }
    return !is_row || (*line == '#' && (line[1] == ' ' || line[1] == '\t'));
}

// Splits the first row at or below a line, and returns its line; that is past the last if none is.
static size_t split_row(const TableHeader *header, const Strings *lines, size_t line,
                        LineCells *row) {
    for (; line < lines->count; line++) {
        cells_split(row, lines->items[line], header->separator);
        if (row->list.count > 0 && !is_remark(header, lines->items[line], row)) {
            break;
        }
    }
    return line;
}

static bool is_row_of_units(const LineCells *cells) {
    size_t units = 0;
    size_t others = 0;
    size_t dashes = 0;
    for (size_t i = 0; i < cells->list.count; i++) {
        const char *cell = cells->list.items[i];
        const TailKind kind = heading_tail(cell, "").kind;
        if (cell_is_number(cell)) {
            return false;
        }
        units += kind == TAIL_UNIT || kind == TAIL_BRACKET;
        others += kind == TAIL_WORDS && i > 0;
        dashes += kind == TAIL_EMPTY && strchr(cell, '-');
    }
    return units > others || (dashes > 1 && dashes == cells->list.count);
}

// A row of units stands directly under the header, and may be a comment.
static void take_units(TableHeader *header, const Strings *lines) {
    LineCells *units = &header->units;
    if (header->first_row < lines->count &&
        cells_split(units, uncommented(lines->items[header->first_row]), header->separator) &&
        is_as_wide(header, units) && is_row_of_units(units)) {
        header->first_row++;
    } else {
        cells_release(units);
    }
}

// Between blanks, "(m)" belongs to the word before it.
static TableHeader header_of(const char *text, size_t line, char separator) {
    TableHeader header = {.line = line, .first_row = line + 1, .separator = separator};
    LineCells cells = {0};
    const bool is_split = cells_split(&cells, text, separator);
    Strings *headings = &header.headings;
    for (size_t i = 0; is_split && i < cells.list.count; i++) {
        const char *word = cells.list.items[i];
        char *last = separator == BY_BLANKS && i > 0 ? headings->items[headings->count - 1] : NULL;
        if (last && strlen(last) < 80 &&
            (*word == '(' || *word == '[' || (strpbrk(last, "([") && !strpbrk(last, ")]")))) {
            headings->items[headings->count - 1] = format_string("%s %s", last, word);
            free(last);
        } else {
            LIST_PUSH(*headings, copy_string(word));
        }
    }
    header.widest = headings->count + cells.written - cells.list.count;
    header.contents = allocate(headings->count + 1, sizeof *header.contents); // and row names
    cells_release(&cells);
    return header;
}

// R and pandas write a name before each row, and no heading above it. A bare number is such a name
// only if it counts the rows, or if the header is indented to leave room for it.
static bool rows_have_names(TableHeader *header, const Strings *lines, LineCells *row) {
    const bool is_indented = *lines->items[header->line] == ' ' && is_by_blanks(header->separator);
    size_t rows = 0;
    size_t marked = 0;
    size_t words = 0;
    size_t counts = 0;
    bool any_is_long = false;
    for (size_t line = header->first_row;
         (line = split_row(header, lines, line, row)) < lines->count; line++) {
        if (row->written == 1 && header->widest > 1) { // a note, or the name of pandas's index
            continue;
        }
        const double first = cell_as_number(cell_at(row, 0));
        if (row->written <= header->widest || row->list.count > header->widest + 1) {
            return false;
        }
        any_is_long |= row->list.count > header->widest;
        marked += is_indented || *lines->items[line] == '"';
        words += isnan(first) != 0;
        counts += first == (double)rows || first == (double)rows + 1;
        rows++;
    }
    header->has_bare_names = marked < rows;
    return any_is_long && (marked == rows || words == rows || (counts == rows && rows > 1));
}

static void add_row_names(TableHeader *header) {
    const size_t count = header->headings.count;
    LIST_PUSH(header->headings, NULL);
    memmove(header->headings.items + 1, header->headings.items, count * sizeof(char *));
    memmove(header->contents + 1, header->contents, count * sizeof *header->contents);
    header->headings.items[0] = copy_string("");
    header->contents[0] = HOLDS_LABELS;
    header->widest++;
    header->has_row_names = true;
}

// Whether the first row is as wide as the header, with no word where a number is wanted.
static bool fits_first_row(const TableHeader *header, const Strings *lines, LineCells *row) {
    return split_row(header, lines, header->first_row, row) < lines->count &&
           is_as_wide(header, row) && numbers_under(header, row) >= 0;
}

// NumPy's savetxt takes the header apart from the separator, so the rows may have another.
static bool fit_rows(TableHeader *header, const Strings *lines) {
    LineCells row = {0};
    take_units(header, lines);
    if (rows_have_names(header, lines, &row)) {
        add_row_names(header);
    }
    if (header->widest == 1) { // as a spreadsheet saves a lone column with decimal commas
        header->separator = ';';
    }
    const char own = header->separator;
    bool fits = fits_first_row(header, lines, &row);
    for (const char *other = separators; !fits && *other; other++) {
        header->separator = *other;
        fits = fits_first_row(header, lines, &row) && numbers_under(header, &row) > 0;
    }
    header->separator = (char)(fits ? header->separator : own);
    cells_release(&row);
    return fits;
}

// Past a label such as "columns:" or "VARIABLES =", if the text begins with one.
static const char *after_label(const char *text) {
    const char *mark = text + strcspn(text, ":=,;\t|\"");
    return (*mark == ':' || *mark == '=') && mark[1] == ' ' ? mark + 2 : text;
}

// Without its separator a line is one heading, which the comma has tried.
static bool may_separate(char separator, const char *text) {
    return separator == ',' || (separator == BY_BLANKS        ? strpbrk(text, " \t")
                                : separator == BY_WIDE_BLANKS ? strstr(text, "  ")
                                                              : strchr(text, separator)) != NULL;
}

typedef enum { NAMES_NOTHING, NAMES_COLUMNS, HEADS_ROWS } LineRole;

// Gives the first reading of a line that fits the rows, or else the first that names the columns.
// A comment's mark may itself head a column of counts, so the whole line is tried too.
static LineRole read_as_header(TableHeader *header, const Strings *lines, size_t line,
                               Recogniser recogniser) {
    const char *whole = lines->items[line];
    const char *texts[] = {after_label(uncommented(whole)), uncommented(whole), whole};
    LineRole role = NAMES_NOTHING;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const bool is_new = i == 0 || texts[i] != texts[i - 1];
        for (const char *by = separators; is_new && *by && role != HEADS_ROWS; by++) {
            TableHeader reading = header_of(may_separate(*by, texts[i]) ? texts[i] : "", line, *by);
            const size_t count = reading.headings.count;
            const bool names = count <= MAX_TABLE_WIDTH &&
                               recogniser.recognise(recogniser.context, reading.headings.items,
                                                    count, reading.contents);
            const bool fits = names && fit_rows(&reading, lines);
            if (fits || (names && role == NAMES_NOTHING)) {
                role = fits ? HEADS_ROWS : NAMES_COLUMNS;
                table_header_release(header);
                *header = reading;
            } else {
                table_header_release(&reading);
            }
        }
    }
    return role;
}

// A title or a comment may name the columns too. So a later line takes over, until the rows begin;
// but a comment never takes over from a plain line that does as well. Returns whether rows began.
static bool find_by_names(TableHeader *header, const Strings *lines, Recogniser recogniser) {
    LineRole held = NAMES_NOTHING;
    bool held_is_comment = true;
    bool has_begun = false;
    LineCells row = {0};
    for (size_t line = 0, bytes = 0;
         line < lines->count && line <= MAX_TITLE_LINES && bytes <= MAX_TITLE_BYTES;
         bytes += strlen(lines->items[line++])) {
        has_begun =
            held != NAMES_NOTHING && line >= header->first_row &&
            split_row(header, lines, line, &row) == line &&
            (held == HEADS_ROWS || (row.list.count > 1 && row.list.count <= header->widest &&
                                    numbers_under(header, &row) > 0));
        if (has_begun) {
            break;
        }
        TableHeader found = {0};
        const LineRole role = read_as_header(&found, lines, line, recogniser);
        const bool is_comment = uncommented(lines->items[line]) != lines->items[line];
        if (role > held || (role == held && (held_is_comment || !is_comment))) {
            table_header_release(header);
            *header = found;
            held = role;
            held_is_comment = is_comment;
        } else {
            table_header_release(&found);
        }
    }
    cells_release(&row);
    return has_begun || held == HEADS_ROWS;
}

// Whether a line is a row of numbers, as far as one can tell with no header.
static bool is_numeric(LineCells *cells, const char *line, char separator) {
    size_t numbers = 0;
    size_t words = 0;
    cells_split(cells, uncommented(line) == line ? line : "", separator);
    for (size_t i = 0; i < cells->list.count; i++) {
        const char *cell = cells->list.items[i];
        if (cell_is_number(cell)) {
            numbers++;
        } else if (!cell_is_gap(cell)) {
            words++;
            if (number_length(cell) > 0 && strpbrk(cell, ",; \t|")) { // the separator is another
                return false;
            }
        }
    }
    return 2 * numbers > words;
}

// The last row of numbers gives the separator and the width, since a title may hold numbers too.
// Returns the first line that is like it.
static size_t find_number_rows(const Strings *lines, TableHeader *header, LineCells *cells) {
    for (size_t line = lines->count; line-- > 0 && header->widest == 0;) {
        for (const char *by = separators; *by && header->widest == 0; by++) {
            header->separator = *by;
            header->widest = is_numeric(cells, lines->items[line], *by) ? cells->list.count : 0;
        }
    }
    size_t first = 0;
    while (first < lines->count && !(is_numeric(cells, lines->items[first], header->separator) &&
                                     cells->written >= header->widest)) {
        first++;
    }
    return first;
}

// V1, V2 from R, Var1, Var2 from MATLAB, or 0, 1 from pandas.
static bool only_numbers_columns(const Strings *headings) {
    const size_t first = headings->count > 0 && !*headings->items[0];
    const char *head = first < headings->count ? headings->items[first] : "";
    const size_t stem = strcspn(head, "0123456789");
    bool does = head[stem] == '1' ? stem > 0 : head[stem] == '0';
    for (size_t i = first; does && i < headings->count; i++) {
        SCOPED char *expected =
            format_string("%.*s%zu", (int)stem, head, i - first + (head[stem] == '1'));
        does = strcmp(headings->items[i], expected) == 0;
    }
    return does;
}

// The line above the rows, past blank ones and units, if it has a heading for each column.
static TableHeader header_above(const Strings *lines, const TableHeader *rows, LineCells *cells) {
    for (size_t line = rows->first_row; line-- > 0;) {
        const char *text = uncommented(lines->items[line]);
        cells_split(cells, text, rows->separator);
        if (cells->list.count > 0 && !is_row_of_units(cells)) {
            TableHeader above = header_of(text, line, rows->separator);
            const size_t count = above.headings.count;
            const bool may_omit_names =
                count > 1 && (*text == '"' || only_numbers_columns(&above.headings));
            if (count == rows->widest || (count + 1 == rows->widest && may_omit_names)) {
                return above;
            }
            table_header_release(&above);
            break;
        }
    }
    return (TableHeader){0};
}

// For a table in which no line names the columns. It has no headings if there are no numbers.
static TableHeader header_of_rows(const Strings *lines) {
    LineCells cells = {0};
    TableHeader rows = {.is_nameless = true};
    rows.line = rows.first_row = find_number_rows(lines, &rows, &cells);
    if (rows.line == lines->count || rows.line > MAX_TITLE_LINES + 1) {
        cells_release(&cells);
        return (TableHeader){0};
    }
    const char *text = lines->items[rows.line];
    const char *first = cell_at(&cells, 0);
    rows.has_row_names = (!cell_is_number(first) && !cell_is_gap(first)) ||
                         (*text == '"' && text[strlen(text) - 1] != '"');
    TableHeader above = header_of(text, rows.line, rows.separator);
    // A header of 0, 1 could be a row, but pandas would have given that row decimals like the next.
    if (rows.widest > 1 && only_numbers_columns(&above.headings) &&
        (!*first || (rows.line + 1 < lines->count &&
                     strpbrk(lines->items[rows.line + 1], rows.separator == ',' ? "." : ".,")))) {
        rows.first_row++;
    } else {
        table_header_release(&above);
        above = header_above(lines, &rows, &cells);
    }
    cells_release(&cells);
    if (above.headings.count > 0 && !only_numbers_columns(&above.headings)) {
        return above;
    }
    rows.has_row_names |= above.headings.count > 0 &&
                          (above.headings.count < rows.widest || !*above.headings.items[0]);
    table_header_release(&above);
    rows.contents = allocate(rows.widest, sizeof *rows.contents);
    while (rows.headings.count < rows.widest) {
        LIST_PUSH(rows.headings, copy_string(""));
    }
    return rows;
}

bool table_header_find(TableHeader *header, const Strings *lines, Recogniser recogniser,
                       const char *path, Error *error) {
    *header = (TableHeader){0};
    if (lines->count == 0) {
        return FAIL_INPUT(error, "%s:1: the file is empty; write a header and rows", path);
    }
    if (find_by_names(header, lines, recogniser)) {
        return true;
    }
    TableHeader other = header_of_rows(lines);
    const bool is_lower =
        header->headings.count == 0 || (!other.is_nameless && other.line > header->line);
    table_header_release(is_lower ? header : &other);
    *header = is_lower ? other : *header;
    if (header->headings.count > MAX_TABLE_WIDTH) {
        return FAIL_INPUT(error, "%s:%zu: more than the limit of %d columns; remove some", path,
                          header->line + 1, MAX_TABLE_WIDTH);
    }
    return header->headings.count > 0 ||
           FAIL_INPUT(error,
                      "%s:1: no line names the columns, and no row of numbers begins, within the "
                      "limit of %d lines and %d bytes; start the table sooner, with a header",
                      path, MAX_TITLE_LINES, MAX_TITLE_BYTES);
}
