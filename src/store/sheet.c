#include "store/sheet.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "store/files.h"

Sheet sheet_open(const char *folder, const char *name) {
    char *draft = format_string("%s/%s" DRAFT_SUFFIX, folder, name);
    const Sheet sheet = {format_string("%s/%s", folder, name), fopen(draft, "w")};
    free(draft);
    return sheet;
}

bool sheet_close(Sheet *sheet, Error *error) {
    const bool clean = sheet->file && !ferror(sheet->file);
    const bool closed = sheet->file && fclose(sheet->file) == 0;
    const bool ok = ((clean && closed) ||
                     FAIL_RUN(error, "cannot write %s: %s", sheet->path, strerror(errno))) &&
                    file_publish(sheet->path, error);
    char *draft = format_string("%s" DRAFT_SUFFIX, sheet->path);
    unlink(draft);
    free(draft);
    free(sheet->path);
    return ok;
}

static void put(const Sheet *sheet, const char *text, size_t length) {
    if (sheet->file) {
        fwrite(text, 1, length, sheet->file);
    }
}

void sheet_plain(Sheet *sheet, const char *text, size_t length) {
    put(sheet, ",", sheet->in_row);
    put(sheet, text, length);
    sheet->in_row = true;
}

void sheet_text(Sheet *sheet, const char *text, size_t length) {
    const bool numeric = strspn(text, "0123456789+-.eE ") >= length;
    const bool formula = !numeric && strchr("=+-@", *text);
    if (numeric || (!formula && strcspn(text, ",\";") >= length)) {
        sheet_plain(sheet, text, length);
        return;
    }
    sheet_plain(sheet, "\"'", 1 + (size_t)formula);
    for (size_t i = 0; i < length; i++) {
        put(sheet, "\"", text[i] == '"');
        put(sheet, text + i, 1);
    }
    put(sheet, "\"", 1);
}

void sheet_string(Sheet *sheet, const char *text) {
    sheet_text(sheet, text, strlen(text));
}

void sheet_number(Sheet *sheet, double value) {
    char digits[32];
    sheet_plain(sheet, digits,
                isfinite(value) ? (size_t)snprintf(digits, sizeof digits, "%.12g", value) : 0);
}

void sheet_integer(Sheet *sheet, long long value) {
    char digits[32];
    sheet_plain(sheet, digits, (size_t)snprintf(digits, sizeof digits, "%lld", value));
}

void sheet_end_row(Sheet *sheet) {
    put(sheet, "\n", 1);
    sheet->in_row = false;
}
