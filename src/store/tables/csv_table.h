// One of the program's own CSV files, thinned to a sample of its rows. A torn last line is left
// out.
#pragma once

#include "base/memory.h"
#include "base/text.h"

enum { MOST_LABELS = 40 };

typedef struct {
    char *name;
    LIST(char *) labels; // the texts of the cells that are not numbers
    LIST(double) values; // a text's index in `labels`; NAN for an empty cell
    double low, high;
} CsvSeries;

typedef struct {
    LIST(CsvSeries) columns;
    size_t rows; // after thinning
} CsvTable;

// A callback for every row of the file, including those that thinning drops.
typedef struct {
    void (*visit)(void *context, const CsvTable *table, char *const *cells);
    void *context;
} RowVisitor;

// It has no columns if the file is missing. The visitor may be NULL.
CsvTable csv_table_read(const char *folder, const char *name, size_t most_rows,
                        const RowVisitor *visitor);
void csv_table_release(CsvTable *table);

// NULL if there is none.
const CsvSeries *csv_table_column(const CsvTable *table, const char *name);

// The text in a row, or "" if it has none.
const char *series_label(const CsvSeries *series, size_t row);

// A cell, by its column's name: NAN or "" if it is empty, or the table has no such column.
double csv_table_number(const CsvTable *table, const char *name, size_t row);
const char *csv_table_label(const CsvTable *table, const char *name, size_t row);
