#include "input/table/columns.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_LISTED = 12 };

struct ColumnReader {
    const char *path;
    TableForm form;
    TableReader *table;
    TableHeader *header;
    Binding binding;
    Conversion *conversions; // by cell
    TableRow row;
    size_t next_member;
    int64_t rows;
};

static bool recognise(const void *context, char *const *headings, size_t count,
                      ColumnContent *contents) {
    const TableForm *form = context;
    SCOPED Binding binding = bind_headings(form, headings, count);
    binding_mark_contents(form, &binding, contents);
    return binding_first_missing(form, &binding) == form->count;
}

// The headings of one content, or all of them given a negative one.
static void list_headings(const TableHeader *header, int content, Text *out) {
    size_t count = 0;
    for (size_t i = 0; i < header->headings.count; i++) {
        const char *heading = header->headings.items[i];
        if ((content < 0 || (int)header->contents[i] == content) && *heading &&
            count++ < MOST_LISTED) {
            text_add(out, "%s'%.40s'", count > 1 ? ", " : "", heading);
        }
    }
    if (count > MOST_LISTED) {
        text_add(out, " and %zu more", count - MOST_LISTED);
    }
}

static bool refuse_missing(const ColumnReader *reader, size_t missing, Error *error) {
    const TableHeader *header = reader->header;
    SCOPED Text list = {0};
    if (header->is_nameless) {
        for (size_t i = 0; i < reader->form.count; i++) {
            if (reader->form.columns[i].required) {
                text_add(&list, "%s%s", list.length ? "," : "", reader->form.columns[i].name);
            }
        }
        error_set(
            error, STATUS_BAD_INPUT,
            "its %zu columns have no names, and their order cannot be guessed; add a row that "
            "names them, with %s among them",
            header->headings.count - header->has_row_names, text_string(&list));
        columns_blame_line(reader, error);
    } else {
        list_headings(header, -1, &list);
        error_set(error, STATUS_BAD_INPUT,
                  "missing from the header, which has %s; add it, or rename the one that holds it",
                  text_string(&list));
        columns_blame(reader, missing, error);
    }
    return false;
}

static bool refuse_rivals(const ColumnReader *reader, Error *error) {
    const char *const *rivals = reader->binding.rivals;
    const size_t column = reader->binding.disputed;
    return strcasecmp(rivals[0], rivals[1]) == 0
               ? FAIL_COLUMN(error, reader, column, "named twice in the header; keep one")
               : FAIL_COLUMN(error, reader, column,
                             "it could be '%.80s' or '%.80s'; keep one, and name it %s", rivals[0],
                             rivals[1], reader->form.columns[column].name);
}

// The heading's own unit outranks a row of units.
static bool find_conversion(ColumnReader *reader, size_t column, ColumnPlace *place, Error *error) {
    const char *wanted = reader->form.columns[column].unit;
    if (place->tail.kind == TAIL_EMPTY) {
        place->tail = heading_tail(table_unit(reader->table, place->cell), wanted);
    }
    reader->conversions[place->cell] = NO_CONVERSION;
    if (place->tail.kind == TAIL_EMPTY ||
        unit_conversion(place->tail.unit.chars, wanted, &reader->conversions[place->cell], error)) {
        return true;
    }
    error_prefix(error, "under '%.80s', ", reader->header->headings.items[place->cell]);
    return columns_blame(reader, column, error);
}

static void mark_contents(ColumnReader *reader) {
    TableHeader *header = reader->header;
    memset(header->contents, 0, header->headings.count * sizeof *header->contents);
    binding_mark_contents(&reader->form, &reader->binding, header->contents);
}

static bool bind(ColumnReader *reader, Error *error) {
    const TableForm *form = &reader->form;
    const Strings *headings = &reader->header->headings;
    Binding *binding = &reader->binding;
    *binding = reader->header->is_nameless
                   ? bind_in_order(form, reader->header->has_row_names, headings->count)
                   : bind_headings(form, headings->items, headings->count);
    mark_contents(reader);
    if (binding_first_missing(form, binding) < form->count) {
        return refuse_missing(reader, binding_first_missing(form, binding), error);
    }
    if (binding->rivals[0]) {
        return refuse_rivals(reader, error);
    }
    reader->conversions = allocate(headings->count, sizeof *reader->conversions);
    bool ok = true;
    for (size_t i = 0; ok && i < binding->count * form->count; i++) {
        const size_t column = i % form->count;
        ColumnPlace *place = &binding->items[i / form->count].places[column];
        ok = place->cell == NO_CELL || !form->columns[column].unit ||
             find_conversion(reader, column, place, error);
    }
    return ok;
}

ColumnReader *columns_open(const char *path, TableForm form, Error *error) {
    ColumnReader *reader = allocate(1, sizeof *reader);
    *reader = (ColumnReader){path, form, table_open(path, (Recogniser){recognise, &form}, error)};
    reader->header = reader->table ? table_header(reader->table) : NULL;
    if (!reader->table || !bind(reader, error)) {
        columns_close(reader);
        return NULL;
    }
    return reader;
}

void columns_close(ColumnReader *reader) {
    if (reader) {
        table_close(reader->table);
        free(reader->binding.items);
        free(reader->conversions);
        free(reader);
    }
}

const ColumnPlace *columns_place(const ColumnReader *reader, size_t column) {
    return &reader->binding.items[0].places[column];
}

const TableHeader *columns_header(const ColumnReader *reader) {
    return reader->header;
}

size_t columns_members(const ColumnReader *reader) {
    return reader->binding.count;
}

void columns_ignore(ColumnReader *reader, size_t column) {
    for (size_t member = 0; member < reader->binding.count; member++) {
        reader->binding.items[member].places[column].cell = NO_CELL;
    }
    mark_contents(reader);
}

bool columns_blame_line(const ColumnReader *reader, Error *error) {
    return table_blame(reader->table, error);
}

bool columns_blame(const ColumnReader *reader, size_t column, Error *error) {
    error_prefix(error, "column %s: ", reader->form.columns[column].name);
    return columns_blame_line(reader, error);
}

static bool read_member(ColumnReader *reader, TableRecord *record, Error *error) {
    const TableForm *form = &reader->form;
    const ColumnPlace *places = reader->binding.items[record->member].places;
    for (size_t i = form->count; i-- > 0;) {
        record->labels[i] = cell_at(record->row.cells, places[i].cell);
        if (places[i].cell != NO_CELL && form->columns[i].unit && cell_is_gap(record->labels[i])) {
            record->lacking = i;
        }
    }
    for (size_t i = 0; record->lacking == NO_CELL && i < form->count; i++) {
        const size_t cell = places[i].cell;
        if (cell == NO_CELL || !form->columns[i].unit) {
            continue;
        }
        if (!table_number(reader->table, cell, reader->conversions[cell], form->columns[i].unit,
                          &record->values[i], error)) {
            return columns_blame(reader, i, error);
        }
        record->values[i] *= places[i].factor;
    }
    return true;
}

bool columns_next(ColumnReader *reader, TableRecord *record, Error *error) {
    if (reader->next_member == 0) {
        if (!table_next(reader->table, &reader->row, error)) {
            return false;
        }
        reader->rows += reader->row.cells != NULL;
    }
    *record = (TableRecord){reader->row, reader->next_member, NO_CELL};
    if (!reader->row.cells) {
        return true;
    }
    reader->next_member = (reader->next_member + 1) % reader->binding.count;
    return read_member(reader, record, error);
}

bool columns_check_whole(const ColumnReader *reader, const TableRecord *record, Error *error) {
    if (record->lacking == NO_CELL) {
        return true;
    }
    return FAIL_COLUMN(error, reader, record->lacking,
                       "the value is missing; write a number, or remove the row");
}

// Such as "x = 'Pos X' in cm". With `guesses`, only those.
static void list_used(const ColumnReader *reader, bool guesses, Text *out) {
    const char *comma = "";
    for (size_t i = 0; i < reader->form.count; i++) {
        const ColumnPlace *place = columns_place(reader, i);
        if (place->cell == NO_CELL || (guesses && !place->is_guess)) {
            continue;
        }
        const TableColumn *column = &reader->form.columns[i];
        const char *heading = reader->header->headings.items[place->cell];
        text_add(out, "%s%s", comma, column->name);
        comma = ", ";
        if (!*heading) {
            text_add(out, " = column %zu", place->cell + 1);
        } else if (strcasecmp(heading, column->name) != 0) {
            text_add(out, place->factor == 1 ? " = " : " = %g x ", place->factor);
            text_add(out, "'%.40s'", heading);
        }
        if (column->unit && place->tail.kind != TAIL_EMPTY) {
            text_add(out, " in %s", place->tail.unit.chars);
        }
    }
}

static void warn_of_ignored(const ColumnReader *reader, Text *warnings) {
    const TableHeader *header = reader->header;
    for (size_t cell = 0; cell < header->headings.count; cell++) {
        const char *heading = header->headings.items[cell];
        for (size_t i = 0; header->contents[cell] == HOLDS_UNKNOWN && i < reader->form.count; i++) {
            const TableColumn *column = &reader->form.columns[i];
            if (!columns_has(reader, i) && looks_meant_for(column, heading)) {
                text_add(warnings,
                         "%s:%zu: the column '%.80s' is ignored, and the file gives no %s; rename "
                         "or convert it if it was meant as that, or else remove it\n",
                         reader->path, header->line + 1, heading, column->name);
                return;
            }
        }
    }
}

void columns_report(const ColumnReader *reader, TableReport report) {
    if (!report.warnings) {
        return;
    }
    const size_t line = reader->header->line + 1;
    SCOPED Text ignored = {0};
    list_headings(reader->header, HOLDS_UNKNOWN, &ignored);
    text_add(report.notes, "%s:%zu: columns used: ", reader->path, line);
    list_used(reader, false, report.notes);
    if (reader->binding.count > 1) {
        text_add(report.notes, ", and %zu more such sets", reader->binding.count - 1);
    }
    text_add(report.notes, "; ignored: %s\n", ignored.length ? ignored.chars : "none");
    if (columns_place(reader, 0)->is_guess && reader->binding.count == 1) {
        text_add(report.warnings, "%s:%zu: the columns %s, and are taken as ", reader->path, line,
                 reader->header->is_nameless ? "have no names" : "have longer names than usual");
        list_used(reader, true, report.warnings);
        text_add(report.warnings, "; name them so if that is right\n");
    }
    if (reader->rows == 0) {
        text_add(report.warnings, "%s:%zu: the table is empty: it has a header and no rows\n",
                 reader->path, line);
    }
    warn_of_ignored(reader, report.warnings);
    table_add_warnings(reader->table, report.warnings);
}
