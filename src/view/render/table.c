#include "view/render/table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "store/checksum.h"

typedef LIST(char *) Cells;

// In place.
static void split(char *line, Cells *cells) {
    cells->count = 0;
    LIST_PUSH(*cells, line);
    bool quoted = false;
    char *out = line;
    for (const char *at = line; *at && (quoted || (*at != '\n' && *at != '\r')); at++) {
        if (*at == '"' && !(quoted && at[1] == '"')) {
            quoted = !quoted;
        } else if (*at == ',' && !quoted) {
            *out++ = '\0';
            LIST_PUSH(*cells, out);
        } else {
            at += *at == '"';
            *out++ = *at;
        }
    }
    *out = '\0';
}

static double value_of(Quantity *series, const char *cell) {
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

static void add_row(Tabulation *table, char *const *cells) {
    for (size_t i = 0; i < table->columns.count; i++) {
        Quantity *series = &table->columns.items[i];
        const double value = value_of(series, cells[i]);
        LIST_PUSH(series->values, value);
        series->low = fmin(series->low, value);
        series->high = fmax(series->high, value);
    }
    table->rows++;
}

// Rows are chosen by a hash, since a stride could fall in step with a sweep's grid.
static void read_rows(Tabulation *table, FILE *file, size_t most_rows, const Visitor *visitor) {
    const size_t lines = count_lines(file);
    char *line = NULL;
    size_t capacity = 0;
    Cells cells = {0};
    for (size_t number = 0; number < lines && getline(&line, &capacity, file) > 0; number++) {
        split(line, &cells);
        for (size_t i = 0; number == 0 && i < cells.count; i++) {
            LIST_PUSH(table->columns,
                      (Quantity){copy_string(cells.items[i]), .low = HUGE_VAL, .high = -HUGE_VAL});
        }
        if (number == 0 || cells.count != table->columns.count) {
            continue;
        }
        table->all_rows++;
        if (visitor) {
            visitor->visit(visitor->context, table, cells.items);
        }
        if (scramble(number) % lines < most_rows || number == 1 || number + 1 == lines) {
            add_row(table, cells.items);
        }
    }
    free(cells.items);
    free(line);
}

Tabulation table_read(const char *folder, const char *name, size_t most_rows,
                      const Visitor *visitor) {
    Tabulation table = {0};
    char *path = format_string("%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    free(path);
    if (file) {
        read_rows(&table, file, most_rows, visitor);
        fclose(file);
    }
    return table;
}

void table_release(Tabulation *table) {
    for (size_t i = 0; i < table->columns.count; i++) {
        Quantity *series = &table->columns.items[i];
        for (size_t label = 0; label < series->labels.count; label++) {
            free(series->labels.items[label]);
        }
        free(series->labels.items);
        free(series->values.items);
        free(series->name);
    }
    free(table->columns.items);
}

const Quantity *table_column(const Tabulation *table, const char *name) {
    for (size_t i = 0; i < table->columns.count; i++) {
        if (strcmp(table->columns.items[i].name, name) == 0) {
            return &table->columns.items[i];
        }
    }
    return NULL;
}

bool quantity_varies(const Quantity *series) {
    return series->labels.count == 0 &&
           series->high - series->low > 1e-9 * fmax(fabs(series->high), 1e-3);
}
