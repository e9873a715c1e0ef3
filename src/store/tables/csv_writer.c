#include "store/tables/csv_writer.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"

enum { BUFFER_BYTES = 1 << 20 };

CsvWriter csv_writer_open(const char *folder, const char *name) {
    SCOPED char *path = format_string("%s/%s", folder, name);
    drafts_remove(path);
    return (CsvWriter){draft_begin(path)};
}

static void write_buffer(CsvWriter *csv) {
    draft_write(&csv->draft, csv->written, csv->buffer.chars, csv->buffer.length);
    csv->written += (int64_t)csv->buffer.length;
    text_clear(&csv->buffer);
}

bool csv_writer_close(CsvWriter *csv, Error *error) {
    write_buffer(csv);
    text_release(&csv->buffer);
    return draft_publish(&csv->draft, error);
}

static void put(CsvWriter *csv, const char *text, size_t length) {
    text_add_bytes(&csv->buffer, text, length);
    if (csv->buffer.length >= BUFFER_BYTES) {
        write_buffer(csv);
    }
}

void csv_put_plain(CsvWriter *csv, const char *text, size_t length) {
    put(csv, ",", csv->in_row);
    put(csv, text, length);
    csv->in_row = true;
}

void csv_put_text(CsvWriter *csv, const char *text, size_t length) {
    const bool numeric = strspn(text, "0123456789+-.eE ") >= length;
    const bool formula = !numeric && strchr("=+-@", *text);
    if (numeric || (!formula && strcspn(text, ",\";") >= length)) {
        csv_put_plain(csv, text, length);
        return;
    }
    csv_put_plain(csv, "\"'", 1 + (size_t)formula);
    for (size_t i = 0; i < length; i++) {
        put(csv, "\"", text[i] == '"');
        put(csv, text + i, 1);
    }
    put(csv, "\"", 1);
}

void csv_put_string(CsvWriter *csv, const char *text) {
    csv_put_text(csv, text, strlen(text));
}

void csv_put_number(CsvWriter *csv, double value) {
    char digits[32];
    csv_put_plain(csv, digits,
                  isfinite(value) ? (size_t)snprintf(digits, sizeof digits, "%.12g", value) : 0);
}

void csv_put_integer(CsvWriter *csv, long long value) {
    char digits[32];
    csv_put_plain(csv, digits, (size_t)snprintf(digits, sizeof digits, "%lld", value));
}

void csv_end_row(CsvWriter *csv) {
    put(csv, "\n", 1);
    csv->in_row = false;
}
