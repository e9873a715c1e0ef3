#include "input/table/table.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "input/lines.h"
#include "input/table/lammps.h"

typedef enum {
    ODD_SUMMARY,
    ODD_LIKE_SUMMARY,
    ODD_LIKE_COMMENT,
    ODD_NOTE,
    ODD_HEADER,
    ODD_SHORT,
    ODDITIES,
} Oddity;

static const char *const oddity_texts[ODDITIES] = {
    [ODD_SUMMARY] = "passed over as a total or other summary",
    [ODD_LIKE_SUMMARY] = "read as data, though it looks like a total or a mean; remove it if it is",
    [ODD_LIKE_COMMENT] =
        "read as data, though it begins like a comment; put '# ' first if it is one",
    [ODD_NOTE] = "passed over as a note, since it has no number",
    [ODD_HEADER] = "passed over as the header again; the rows below it are added to those above",
    [ODD_SHORT] = "shorter than the header; it is taken to lack its last cells",
};

struct TableReader {
    const char *path;
    LineReader *lines;
    Strings first_lines; // read ahead, to find the header
    size_t next_line;    // the number of lines taken
    TableHeader header;
    LineCells cells;
    Text joined, number;
    TableRow row;
    ColumnSums *sums;
    RowKind last_kind;
    bool has_full_row;
    char decimal_mark;    // the first one met; a file that has both is ambiguous
    bool mark_is_decimal; // some number rules out that it parts thousands
    bool is_dump;
    LammpsBox box;
    struct {
        int64_t rows, first_line;
    } oddities[ODDITIES];
};

static bool read_ahead(TableReader *table, Error *error) {
    size_t bytes = 0;
    char *line = NULL;
    lines_set_limit(table->lines, MAX_TABLE_LINE_BYTES);
    while (table->first_lines.count < MAX_TITLE_LINES + 2 * SAMPLE_ROWS &&
           bytes < MAX_TITLE_BYTES) {
        if (!lines_next(table->lines, &line, error)) {
            return false;
        }
        if (!line) {
            break;
        }
        bytes += strlen(line);
        LIST_PUSH(table->first_lines, copy_string(line));
    }
    return true;
}

static void begin_rows(TableReader *table) {
    const TableHeader *header = &table->header;
    table->next_line = header->first_row;
    table->row.line = (int64_t)header->line + 1;
    table->sums = allocate(header->headings.count, sizeof *table->sums);
    for (size_t i = 0; i <= header->line; i++) {
        lammps_take_line(&table->box, table->first_lines.items[i]);
    }
    table->is_dump = table->box.in_atoms;
}

TableReader *table_open(const char *path, Recogniser recogniser, Error *error) {
    TableReader *table = allocate(1, sizeof *table);
    *table = (TableReader){path, lines_open(path, error)};
    if (!table->lines || !read_ahead(table, error) ||
        !table_header_find(&table->header, &table->first_lines, recogniser, path, error)) {
        table_close(table);
        return NULL;
    }
    begin_rows(table);
    return table;
}

void table_close(TableReader *table) {
    if (!table) {
        return;
    }
    strings_release(&table->first_lines);
    lines_close(table->lines);
    table_header_release(&table->header);
    cells_release(&table->cells);
    text_release(&table->joined);
    text_release(&table->number);
    free(table->sums);
    free(table);
}

TableHeader *table_header(TableReader *table) {
    return &table->header;
}

const char *table_title(const TableReader *table, size_t line) {
    return table->first_lines.items[line];
}

const char *table_unit(const TableReader *table, size_t cell) {
    // Row names that have no heading have no unit either, and their index wraps past the end.
    return cell_at(&table->header.units, cell - table->header.has_row_names);
}

bool table_holds_words(const TableReader *table, size_t cell, size_t number_cell) {
    LineCells row = {0};
    bool does = false;
    for (size_t i = table->header.first_row; !does && i < table->first_lines.count; i++) {
        const char *line = table->first_lines.items[i];
        does = cells_split(&row, line, table->header.separator) &&
               !is_remark(line, &row, table->header.headings.count) &&
               cell_is_number(cell_at(&row, number_cell)) && !cell_is_number(cell_at(&row, cell)) &&
               !cell_is_gap(cell_at(&row, cell));
    }
    cells_release(&row);
    return does;
}

bool table_blame(const TableReader *table, Error *error) {
    return FAIL_WITHIN(error, "%s:%" PRId64 ": ", table->path, table->row.line);
}

static bool next_line(TableReader *table, char **line, Error *error) {
    if (table->next_line++ < table->first_lines.count) {
        *line = table->first_lines.items[table->next_line - 1];
        return true;
    }
    return lines_next(table->lines, line, error);
}

// A line break inside quotes spreads a row over several lines.
static bool split_lines(TableReader *table, char *line, Error *error) {
    text_clear(&table->joined);
    text_add(&table->joined, "%s", line);
    do {
        if (!next_line(table, &line, error)) {
            return false;
        }
        if (!line || table->joined.length >= MAX_LINE_BYTES) {
            error_set(error, STATUS_BAD_INPUT, "a quote opens here and never closes; remove it");
            return table_blame(table, error);
        }
        text_add(&table->joined, " %s", line);
    } while (!strchr(line, '"') ||
             !cells_split(&table->cells, table->joined.chars, table->header.separator));
    return true;
}

static bool is_between_frames(TableReader *table, const char *line) {
    if (!table->is_dump || (table->box.in_atoms && !is_lammps_item(line))) {
        return false;
    }
    lammps_take_line(&table->box, line);
    table->row.block += table->box.in_atoms;
    return true;
}

static void note(TableReader *table, Oddity oddity) {
    if (table->oddities[oddity].rows++ == 0) {
        table->oddities[oddity].first_line = table->row.line;
    }
}

static bool is_comment(TableReader *table, const char *line) {
    if (!is_remark(line, &table->cells, table->header.headings.count)) {
        return false;
    }
    if (is_row_like_comment(&table->header, line, &table->cells)) {
        note(table, ODD_LIKE_COMMENT);
        return false;
    }
    return true;
}

// Splits the next line that has cells and is no remark.
static bool next_cells(TableReader *table, bool *found, Error *error) {
    for (char *line = NULL; next_line(table, &line, error);) {
        *found = line != NULL;
        if (!line) {
            return true;
        }
        table->row.line = (int64_t)table->next_line;
        const bool closed = cells_split(&table->cells, line, table->header.separator);
        if (is_between_frames(table, line) || is_comment(table, line)) {
            continue;
        }
        if (!closed && !split_lines(table, line, error)) {
            return false;
        }
        if (table->cells.list.count > 0) {
            return true;
        }
        table->row.blanks_before++;
        table->row.empty_before += table->cells.written > 1;
    }
    return false;
}

static bool repeats_header(const TableReader *table) {
    const TableHeader *header = &table->header;
    const size_t lacking =
        header->has_row_names && table->cells.list.count < header->headings.count;
    bool same = !header->is_nameless;
    for (size_t i = lacking; same && i < header->headings.count; i++) {
        same = strcasecmp(cell_at(&table->cells, i - lacking), header->headings.items[i]) == 0;
    }
    return same;
}

// Words in the first cell alone, as under a spreadsheet's table.
static bool is_note(const TableReader *table) {
    const LineCells *cells = &table->cells;
    const char *first = cell_at(cells, 0);
    return cells->list.count == 1 && table->header.headings.count > 1 &&
           (cells->written == 1 || table->header.contents[0] == HOLDS_NUMBERS) &&
           !strchr("0123456789+-.", *first) && !cell_is_gap(first) && !strpbrk(first, ";\t|");
}

static bool holds_data(TableReader *table) {
    const RowKind kind = row_kind(&table->cells, &table->header, table->sums, table->last_kind);
    table->last_kind = kind;
    const Oddity oddity = repeats_header(table)      ? ODD_HEADER
                          : kind == ROW_OF_SUMMARY   ? ODD_SUMMARY
                          : is_note(table)           ? ODD_NOTE
                          : kind == ROW_LIKE_SUMMARY ? ODD_LIKE_SUMMARY
                                                     : ODDITIES;
    if (oddity < ODDITIES) {
        note(table, oddity);
    }
    return oddity == ODDITIES || oddity == ODD_LIKE_SUMMARY;
}

static bool is_by_blanks(const TableReader *table) {
    return table->header.separator == BY_BLANKS || table->header.separator == BY_WIDE_BLANKS;
}

static bool check_width(TableReader *table, Error *error) {
    const TableHeader *header = &table->header;
    const LineCells *cells = &table->cells;
    if (cells->written < header->headings.count) {
        note(table, ODD_SHORT);
    } else {
        table->has_full_row = true;
    }
    if (cells->list.count <= header->widest || *cell_at(cells, header->widest) == '#') {
        return true;
    }
    error_set(error, STATUS_BAD_INPUT, "%zu cells under a header of %zu; name every column, and %s",
              cells->list.count, header->headings.count,
              header->separator == ',' ? "with decimal commas separate cells by ;"
                                       : "quote a cell that holds the separator");
    return table_blame(table, error);
}

bool table_next(TableReader *table, TableRow *row, Error *error) {
    table->row.blanks_before = table->row.empty_before = 0;
    bool found = false;
    do {
        if (!next_cells(table, &found, error)) {
            return false;
        }
    } while (found && !holds_data(table));
    table->row.cells = found ? &table->cells : NULL;
    *row = table->row;
    return !found || check_width(table, error);
}

// As in 1,234, but not 0,123 or 1234,567.
static bool could_part_thousands(const char *cell, const char *mark) {
    cell += *cell == '-';
    return mark > cell && mark - cell <= 3 && *cell != '0' && strlen(mark) == 4;
}

// The cell with a point for its decimal mark, or NULL if that differs from earlier ones.
static const char *with_point(TableReader *table, const char *cell, Error *error) {
    const char *mark = strpbrk(cell, ".,");
    if (!mark || strpbrk(mark + 1, ".,") || !strchr("0123456789+-.,", *cell)) {
        return cell;
    }
    if (table->decimal_mark && *mark != table->decimal_mark) {
        error_set(error, STATUS_BAD_INPUT,
                  "'%.80s' has '%c' where earlier numbers have '%c'; use one decimal mark and no "
                  "thousands separator",
                  cell, *mark, table->decimal_mark);
        return NULL;
    }
    table->decimal_mark = *mark;
    if (*mark == '.') {
        return cell;
    }
    table->mark_is_decimal |= !could_part_thousands(cell, mark);
    text_clear(&table->number);
    text_add_bytes(&table->number, cell, strlen(cell));
    table->number.chars[mark - cell] = '.';
    return table->number.chars;
}

static bool unscale(const TableReader *table, size_t cell, double *value, Error *error) {
    const int axis = lammps_scaled_axis(table->header.headings.items[cell]);
    const LammpsBox *box = &table->box;
    if (axis == AXES) {
        return true;
    }
    *value = box->low.at[axis] + *value * (box->high.at[axis] - box->low.at[axis]);
    return (box->bounds_read == AXES && !box->is_tilted && isfinite(*value)) ||
           FAIL_INPUT(error, "it is a share of a box that is tilted or not given; dump x, y and z");
}

bool table_number(TableReader *table, size_t cell, Conversion conversion, const char *unit,
                  double *value, Error *error) {
    const char *text = with_point(table, cell_at(&table->cells, cell), error);
    if (!text) {
        return false;
    }
    const bool has_unit = unit_after_number(text) != NULL;
    if (!(has_unit ? parse_quantity(text, unit, value, error)
                   : parse_converted(text, conversion, value, error))) {
        return false;
    }
    double written = *value;
    if (conversion.times != conversion.per || conversion.tens != 0) {
        parse_converted(text, NO_CONVERSION, &written, error);
    }
    ColumnSums *sums = &table->sums[cell];
    *sums = (ColumnSums){sums->sum + written, sums->magnitudes + fabs(written), sums->count + 1};
    return !table->is_dump || unscale(table, cell, value, error);
}

void table_add_warnings(const TableReader *table, Text *warnings) {
    if (table->header.guessed_row_names) {
        text_add(warnings,
                 "%s:%zu: each row has one cell more than the header, so its first is taken as the "
                 "row's name; give that column a heading\n",
                 table->path, table->header.line + 1);
    }
    if (table->decimal_mark == ',' && !table->mark_is_decimal && table->header.separator != ';') {
        text_add(warnings,
                 "%s: commas in numbers are taken as decimal marks; remove them if they part "
                 "thousands\n",
                 table->path);
    }
    for (Oddity oddity = 0; oddity < ODDITIES; oddity++) {
        const int64_t rows = table->oddities[oddity].rows;
        // Separators keep the cells of a short row in their places, if the header is right.
        if (rows == 0 || (oddity == ODD_SHORT && table->has_full_row && !is_by_blanks(table))) {
            continue;
        }
        text_add(warnings, "%s:%" PRId64 ": this row is %s", table->path,
                 table->oddities[oddity].first_line, oddity_texts[oddity]);
        text_add(warnings, rows > 1 ? " (%" PRId64 " such rows in all)\n" : "\n", rows);
    }
}
