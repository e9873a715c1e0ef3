// One of the program's own CSV files, thinned to what a plot can show. A torn last line is left
// out.
#pragma once

#include "base/memory.h"
#include "base/text.h"

enum { MOST_LABELS = 40 };

typedef struct {
    char *name;
    LIST(char *) labels; // of the cells that are not numbers, which hold their index in it
    LIST(double) values; // NAN for an empty cell
    double low, high;
} Quantity;

typedef struct {
    LIST(Quantity) columns;
    size_t rows, all_rows;
} Tabulation;

// Is shown each row, thinned or not.
typedef struct {
    void (*visit)(void *context, const Tabulation *table, char *const *cells);
    void *context;
} Visitor;

// It has no columns if the file is missing. The visitor may be NULL.
Tabulation table_read(const char *folder, const char *name, size_t most_rows,
                      const Visitor *visitor);
void table_release(Tabulation *table);

// NULL if there is none.
const Quantity *table_column(const Tabulation *table, const char *name);

// Whether it holds numbers that differ by more than round-off.
bool quantity_varies(const Quantity *series);
