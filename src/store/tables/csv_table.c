// Reads a CSV file into columns, keeping a sample of its rows.
#include "store/tables/csv_table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "input/table/cells.h"
#include "store/files/checksum.h"

// The apostrophe that keeps a spreadsheet from taking a text for a formula is no part of it.
static void drop_apostrophes(char **cells, size_t count) {
    for (char **cell = cells; cell < cells + count; cell++) {
        *cell += **cell == '\'' && (*cell)[1] && strchr("=+-@", (*cell)[1]);
    }
}

static double value_of(CsvSeries *series, const char *cell) {
    char *end = NULL;
    const double number = strtod(cell, &end);
    if (!*end) {
        return *cell && isfinite(number) ? number : (double)NAN;
    }
    size_t label = 0;
    while (label < series->labels.count && strcmp(series->labels.items[label], cell) != 0) {
        label++;
    }
    if (label == series->labels.count && label < MOST_LABELS) {
        LIST_PUSH(series->labels, copy_string(cell));
    }
    return label < MOST_LABELS ? (double)label : (double)NAN;
}

static size_t count_lines(FILE *file) {
    size_t lines = 0;
    char block[1 << 16];
    for (size_t size = 0; (size = fread(block, 1, sizeof block, file)) > 0;) {
        for (size_t i = 0; i < size; i++) {
            lines += block[i] == '\n';
        }
    }
    rewind(file);
    return lines;
}

static void add_row(CsvTable *table, char *const *cells) {
    for (size_t i = 0; i < table->columns.count; i++) {
        CsvSeries *series = &table->columns.items[i];
        const double value = value_of(series, cells[i]);
        LIST_PUSH(series->values, value);
        series->low = fmin(series->low, value);
        series->high = fmax(series->high, value);
    }
    table->rows++;
}

// Rows are chosen by a hash, since a stride could fall in step with a sweep's grid.
static void read_rows(CsvTable *table, FILE *file, size_t most_rows, const RowVisitor *visitor) {
    const size_t lines = count_lines(file);
    SCOPED char *line = NULL;
    size_t capacity = 0;
    LineCells cells = {0};
    for (size_t number = 0; number < lines && getline(&line, &capacity, file) > 0; number++) {
        cells_split(&cells, line, ',');
        drop_apostrophes(cells.list.items, cells.written);
        for (size_t i = 0; number == 0 && i < cells.written; i++) {
            LIST_PUSH(table->columns, (CsvSeries){copy_string(cells.list.items[i]), .low = HUGE_VAL,
                                                  .high = -HUGE_VAL});
        }
        if (number == 0 || cells.written != table->columns.count) {
            continue;
        }
        if (visitor) {
            visitor->visit(visitor->context, table, cells.list.items);
        }
        if (scramble(number) % lines < most_rows || number == 1 || number + 1 == lines) {
            add_row(table, cells.list.items);
        }
    }
    cells_release(&cells);
}

CsvTable csv_table_read(const char *folder, const char *name, size_t most_rows,
                        const RowVisitor *visitor) {
    CsvTable table = {0};
    SCOPED char *path = format_string("%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    if (file) {
        read_rows(&table, file, most_rows, visitor);
        fclose(file);
    }
    return table;
}

void csv_table_release(CsvTable *table) {
    FOR_EACH(CsvSeries, series, table->columns) {
        for (size_t label = 0; label < series->labels.count; label++) {
            free(series->labels.items[label]);
        }
        free(series->labels.items);
        free(series->values.items);
        free(series->name);
    }
    free(table->columns.items);
}

const CsvSeries *csv_table_column(const CsvTable *table, const char *name) {
    for (size_t i = 0; i < table->columns.count; i++) {
        if (strcmp(table->columns.items[i].name, name) == 0) {
            return &table->columns.items[i];
        }
    }
    return NULL;
}

const char *series_label(const CsvSeries *series, size_t row) {
    const double label = series->values.items[row];
    return label >= 0 && label < (double)series->labels.count ? series->labels.items[(size_t)label]
                                                              : "";
}

double csv_table_number(const CsvTable *table, const char *name, size_t row) {
    const CsvSeries *series = csv_table_column(table, name);
    return series ? series->values.items[row] : (double)NAN;
}

const char *csv_table_label(const CsvTable *table, const char *name, size_t row) {
    const CsvSeries *series = csv_table_column(table, name);
    return series ? series_label(series, row) : "";
}
