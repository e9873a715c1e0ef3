// What a measure means. Each is declared once, in a table beside the code that computes it.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;    // in which * stands for any word, as in whale_*.fish_eaten
    const char *unit;    // as "kg/m2"; "" for a pure number
    const char *meaning; // it must make sense by itself, under a plot

    // For the measures of a species:
    bool is_count;
    bool balances; // all such counts add up to the animals at the start, less the whales' catch

    const char *const *labels; // if it is a code: what 0, 1, ... stand for; ends with NULL
} MeasureInfo;

typedef struct {
    const char *title;   // in the manual
    const char *section; // if set, each is named NAME.measure, for every [section.NAME]

    // One or the other. The array ends with one that has no name, and the function with NULL.
    const MeasureInfo *info;
    const MeasureInfo *(*info_at)(size_t number);

    bool is_dimensionless; // of its units, only those of angles hold
} MeasureTable;

// As it applies in this table. Past the last, it has no name.
MeasureInfo measure_table_at(const MeasureTable *table, size_t number);

// `name` is without the section's. The result has no name if the table lacks it.
MeasureInfo measure_table_find(const MeasureTable *table, const char *name);
