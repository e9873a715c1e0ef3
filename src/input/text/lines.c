#include "input/text/lines.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

struct LineReader {
    const char *path;
    FILE *file;
    bool after_return;
    int64_t number;
    char *line;
    size_t capacity, limit;
};

static FILE *open_plainly(const char *path) {
    return fopen(path, "rb");
}

FILE *(*open_users_file)(const char *path) = open_plainly;

#define SAVE_AS_UTF8 "save it as UTF-8, which a spreadsheet calls CSV UTF-8"

bool check_first_bytes(const char *path, const char *bytes, Error *error) {
    static const struct {
        const char *mark, *reason;
    } kinds[] = {{"\xFF\xFE", "it is in UTF-16; " SAVE_AS_UTF8},
                 {"\xFE\xFF", "it is in UTF-16; " SAVE_AS_UTF8},
                 {"PK\x03\x04", "it is a workbook or an archive; save it as plain text or CSV"},
                 {"\xD0\xCF\x11\xE0", "it is a workbook; save it as plain text or CSV"},
                 {"\x93NUM", "it is a NumPy array; save it as text, with savetxt"},
                 {"\x1F\x8B", "it is compressed; unpack it with gunzip"}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (strncmp(bytes, kinds[i].mark, strlen(kinds[i].mark)) == 0) {
            return FAIL_INPUT(error, "cannot read %s: %s", path, kinds[i].reason);
        }
    }
    return true;
}

static LineReader *begin(const char *path, FILE *file, Error *error) {
    if (!file) {
        error_set(error, STATUS_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    LineReader *reader = allocate(1, sizeof *reader);
    *reader = (LineReader){path, file, .limit = MAX_LINE_BYTES};
    return reader;
}

LineReader *lines_open(const char *path, Error *error) {
    return begin(path, open_users_file(path), error);
}

LineReader *lines_open_bytes(const char *path, char *bytes, size_t size, Error *error) {
    return begin(path, fmemopen(bytes, size, "rb"), error);
}

void lines_set_limit(LineReader *reader, size_t bytes) {
    reader->limit = bytes;
}

void lines_close(LineReader *reader) {
    if (reader) {
        fclose(reader->file);
        free(reader->line);
        free(reader);
    }
}

// Word processors and web pages slip these in for their plain look-alikes. The last is the
// byte-order mark.
static void replace_look_alikes(char *line) {
    static const struct {
        const char *fancy, *plain;
    } pairs[] = {{"\u00A0", " "},  {"\u202F", " "},  {"\u2009", " "}, {"\u2212", "-"},
                 {"\u201C", "\""}, {"\u201D", "\""}, {"\uFF08", "("}, {"\uFF09", ")"},
                 {"\u200B", ""},   {"\uFEFF", ""}};
    char *out = line;
    for (const char *at = line; *at;) {
        size_t i = (unsigned char)*at < 0x80 ? COUNT_OF(pairs) : 0;
        while (i < COUNT_OF(pairs) && strncmp(at, pairs[i].fancy, strlen(pairs[i].fancy)) != 0) {
            i++;
        }
        if (i < COUNT_OF(pairs)) {
            out = stpcpy(out, pairs[i].plain);
            at += strlen(pairs[i].fancy);
        } else {
            *out++ = *at++;
        }
    }
    *out = '\0';
}

bool lines_next(LineReader *reader, char **line, Error *error) {
    enum { DOS_END_OF_FILE = 0x1A };
    int byte = getc_unlocked(reader->file);
    if (reader->after_return && byte == '\n') {
        byte = getc_unlocked(reader->file);
    }
    const bool at_end = byte == EOF;
    reader->number += !at_end;
    reader->line = reserve(reader->line, &reader->capacity, 1, 1);
    size_t length = 0;
    bool plain = true;
    for (; byte > 0 && byte != '\n' && byte != '\r'; byte = getc_unlocked(reader->file)) {
        if (length >= reader->limit) {
            return FAIL_INPUT(error,
                              "%s:%" PRId64 ": the line is longer than the limit of %zu bytes",
                              reader->path, reader->number, reader->limit);
        }
        reader->line = reserve(reader->line, &reader->capacity, length + 2, 1);
        plain = plain && byte < 0x80;
        reader->line[length++] = (char)(byte == DOS_END_OF_FILE ? ' ' : byte);
    }
    reader->line[length] = '\0';
    reader->after_return = byte == '\r';
    if (reader->number == 1 && !check_first_bytes(reader->path, reader->line, error)) {
        return false;
    }
    if (byte == 0) {
        return FAIL_INPUT(error, "%s:%" PRId64 ": this is not text in UTF-8; " SAVE_AS_UTF8,
                          reader->path, reader->number);
    }
    *line = at_end ? NULL : reader->line;
    if (!plain) {
        replace_look_alikes(reader->line);
    }
    return !ferror(reader->file) ||
           FAIL_INPUT(error, "cannot read %s: %s", reader->path, strerror(errno));
}
