// Writes a CSV file row by row, for pandas, R and spreadsheets. It keeps its draft name until it is
// closed.
#pragma once

#include "store/files/draft.h"

typedef struct {
    Draft draft;
    int64_t written; // bytes
    Text buffer;
    bool in_row;
} CsvWriter;

// The caller must be the only one to write this file.
CsvWriter csv_writer_open(const char *folder, const char *name);

// Gives the file its final name, and reports any failure since it was opened.
bool csv_writer_close(CsvWriter *csv, Error *error);

// Text is quoted where needed, and kept from being taken for a formula.
void csv_put_text(CsvWriter *csv, const char *text, size_t length);
void csv_put_string(CsvWriter *csv, const char *text);

// One or more cells that need no quotes.
void csv_put_plain(CsvWriter *csv, const char *text, size_t length);

// A value that is not finite makes an empty cell.
void csv_put_number(CsvWriter *csv, double value);
void csv_put_integer(CsvWriter *csv, long long value);
void csv_end_row(CsvWriter *csv);
