#include "input/table/table.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "input/table/lammps.h"
#include "input/table/totals.h"
#include "input/text/lines.h"

enum { SAMPLE_ROWS = 40, SAMPLE_BYTES = 4 << 20, MOST_LINES_IN_ROW = 1000 };

typedef enum { ODD_SUMMARY, ODD_NOTE, ODD_HEADER, ODD_FRAME, ODDITIES } Oddity;

static const char *const oddity_texts[ODDITIES] = {
    [ODD_SUMMARY] = "this row is passed over as a total or other summary",
    [ODD_NOTE] = "this row is passed over as a note, since it has no number",
    [ODD_HEADER] = "this row is the header again; the rows below it are added to those above",
    [ODD_FRAME] = "the dump has several frames, and only the first is taken",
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
    int64_t doubtful_line; // of a row that may be a summary, while no data have followed it
    char decimal_mark;     // the first one met; a file that has both is ambiguous
    bool mark_is_decimal;  // the separator, or some number, rules out that it parts thousands
    int64_t mark_line;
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
    while (table->first_lines.count < MAX_TITLE_LINES + SAMPLE_ROWS && bytes < SAMPLE_BYTES) {
        if (!lines_next(table->lines, &line, error)) {
            return false;
        }
        if (!line) {
            break;
        }
        bytes += strlen(line);
        LIST_PUSH(table->first_lines, copy_string(line));
    }
    table->is_dump = table->first_lines.count > 0 && is_lammps_item(table->first_lines.items[0]);
    return !table->is_dump || lammps_make_header(&table->first_lines, &table->box, error) ||
           FAIL_WITHIN(error, "%s: ", table->path);
}

static void begin_rows(TableReader *table) {
    const TableHeader *header = &table->header;
    table->next_line = header->first_row;
    table->row.line = (int64_t)header->line + 1;
    table->sums = allocate(header->headings.count, sizeof *table->sums);
    table->mark_is_decimal = header->separator == ';' && header->widest > 1;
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

const char *table_unit(const TableReader *table, size_t cell) {
    // Row names that have no heading have no unit either, and their index wraps past the end.
    return cell_at(&table->header.units, cell - table->header.has_row_names);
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
        if (!line || table->joined.length >= MAX_LINE_BYTES ||
            (int64_t)table->next_line > table->row.line + MOST_LINES_IN_ROW) {
            error_set(error, STATUS_BAD_INPUT, "a quote opens here and never closes; remove it");
            return table_blame(table, error);
        }
        text_add(&table->joined, " %s", line);
    } while (!strchr(line, '"') ||
             !cells_split(&table->cells, table->joined.chars, table->header.separator));
    return true;
}

static void note(TableReader *table, Oddity oddity) {
    if (table->oddities[oddity].rows++ == 0) {
        table->oddities[oddity].first_line = table->row.line;
    }
}

// Splits the next line that has cells and is no remark.
static bool next_cells(TableReader *table, bool *found, Error *error) {
    for (char *line = NULL; next_line(table, &line, error);) {
        table->row.line = (int64_t)table->next_line;
        *found = line && !(table->is_dump && is_lammps_item(line));
        if (!*found) {
            if (line) {
                note(table, ODD_FRAME);
            }
            return true;
        }
        const bool closed = cells_split(&table->cells, line, table->header.separator);
        if (is_remark(&table->header, line, &table->cells)) {
            continue;
        }
        if (!closed && !split_lines(table, line, error)) {
            return false;
        }
        if (table->cells.list.count > 0) {
            return true;
        }
        table->row.blanks_before++;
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
    const Oddity oddity = repeats_header(table)    ? ODD_HEADER
                          : kind == ROW_OF_SUMMARY ? ODD_SUMMARY
                          : is_note(table)         ? ODD_NOTE
                                                   : ODDITIES;
    table->last_kind = kind;
    if (oddity < ODDITIES) {
        note(table, oddity);
    } else if (kind == ROW_OF_DATA || !table->doubtful_line) {
        table->doubtful_line = kind == ROW_OF_DATA ? 0 : table->row.line;
    }
    return oddity == ODDITIES;
}

// Between blanks, an empty cell or a heading of two words moves the later cells into other columns.
static bool may_be_shifted(const TableHeader *header, const LineCells *cells) {
    bool follows_other = false;
    for (size_t i = 0; is_by_blanks(header->separator) && cells->written < header->headings.count &&
                       i < header->headings.count;
         i++) {
        if (header->contents[i] == HOLDS_NUMBERS && (follows_other || i >= cells->written)) {
            return true;
        }
        follows_other |= header->contents[i] != HOLDS_NUMBERS && cell_is_number(cell_at(cells, i));
    }
    return false;
}

static bool check_width(TableReader *table, Error *error) {
    const TableHeader *header = &table->header;
    const LineCells *cells = &table->cells;
    const bool is_long =
        cells->list.count > header->widest && *cell_at(cells, header->widest) != '#';
    if (!is_long && !may_be_shifted(header, cells)) {
        return true;
    }
    error_set(error, STATUS_BAD_INPUT, "%zu cells under a header of %zu; %s", cells->list.count,
              header->headings.count,
              !is_long ? "write each heading as one word, and NA for a missing value"
              : header->separator == ','
                  ? "name every column, and with decimal commas separate cells by ;"
                  : "name every column, and quote a cell that holds the separator");
    return table_blame(table, error);
}

// What only the rest of the table could have settled.
static bool check_end(const TableReader *table, Error *error) {
    if (table->doubtful_line) {
        return FAIL_INPUT(error,
                          "%s:%" PRId64 ": this closing row could be data, or a total or a mean; "
                          "remove it, or give it another name",
                          table->path, table->doubtful_line);
    }
    return table->decimal_mark != ',' || table->mark_is_decimal ||
           FAIL_INPUT(error,
                      "%s:%" PRId64 ": the commas in its numbers could be decimal marks, or could "
                      "part thousands; write decimal points, and no thousands separator",
                      table->path, table->mark_line);
}

bool table_next(TableReader *table, TableRow *row, Error *error) {
    table->row.blanks_before = 0;
    bool found = false;
    do {
        if (!next_cells(table, &found, error)) {
            return false;
        }
    } while (found && !holds_data(table));
    table->row.cells = found ? &table->cells : NULL;
    *row = table->row;
    return found ? check_width(table, error) : check_end(table, error);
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
    table->mark_line = table->decimal_mark ? table->mark_line : table->row.line;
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
    *value = lammps_unscaled(&table->box, cell, *value);
    return true;
}

void table_add_warnings(const TableReader *table, Text *warnings) {
    if (table->header.has_row_names && table->header.has_bare_names) {
        text_add(warnings,
                 "%s:%zu: each row has one cell more than the header, so its first is taken as the "
                 "row's name; give that column a heading\n",
                 table->path, table->header.line + 1);
    }
    for (Oddity oddity = 0; oddity < ODDITIES; oddity++) {
        const int64_t rows = table->oddities[oddity].rows;
        if (rows > 0) {
            text_add(warnings, "%s:%" PRId64 ": %s", table->path,
                     table->oddities[oddity].first_line, oddity_texts[oddity]);
            text_add(warnings, rows > 1 ? " (%" PRId64 " such rows in all)\n" : "\n", rows);
        }
    }
}
