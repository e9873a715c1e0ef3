// Tells a spreadsheet's closing rows, such as Total and Mean, from rows of data.
#pragma once

#include "input/table/header.h"

typedef enum {
    ROW_OF_DATA,
    ROW_IN_DOUBT, // it is data if more data follow
    ROW_OF_SUMMARY,
} RowKind;

typedef struct {
    double sum, magnitudes, count;
} ColumnSums;

// `sums` are those of the numbers above, by column.
RowKind row_kind(const LineCells *row, const TableHeader *header, const ColumnSums *sums,
                 RowKind above);
