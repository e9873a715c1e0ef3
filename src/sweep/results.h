// The results of a sweep's cases under one set of columns, though cases may differ in theirs.
#pragma once

#include "store/sheet.h"
#include "sweep/ledger.h"

typedef struct {
    Lookup lookup;
    Text names; // with commas between them; each comes where the first case that has it puts it
    size_t count;
    int *places; // by the ledger's columns, then by name: its place among those, or UNSET
} Results;

// From a ledger with places.
Results results_new(const Ledger *ledger);
void results_release(Results *results);

// A row for each case that has ended.
void results_add_rows(Results *results, Sheet *sheet);

typedef struct {
    double count, mean, squares; // the last is of the deviations from the mean
} Moments;

// Fills one for each name and then one for the time, over a point's finished replicates. Appends
// the values of its axes. Returns how many of its replicates have ended.
int64_t results_of_point(Results *results, int64_t point, Moments *moments, Text *values);

// The cells of the axes: their names, or else the values, which have tabs between them.
void sheet_axes(Sheet *sheet, const Plan *plan, const char *values);
