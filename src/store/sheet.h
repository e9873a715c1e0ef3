// A CSV file that is written row by row under its draft name, for pandas, R and spreadsheets.
#pragma once

#include <stdio.h>

#include "base/text.h"

typedef struct {
    char *path;
    FILE *file; // NULL if it could not be opened, which closing reports
    bool in_row;
} Sheet;

Sheet sheet_open(const char *folder, const char *name);

// Publishes it.
bool sheet_close(Sheet *sheet, Error *error);

// Text is quoted where needed, and kept from being taken for a formula.
void sheet_text(Sheet *sheet, const char *text, size_t length);
void sheet_string(Sheet *sheet, const char *text);

// One or more cells that need no quotes.
void sheet_plain(Sheet *sheet, const char *text, size_t length);

// Not a number is an empty cell.
void sheet_number(Sheet *sheet, double value);
void sheet_integer(Sheet *sheet, long long value);
void sheet_end_row(Sheet *sheet);
