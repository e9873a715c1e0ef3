#include "input/lines.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

struct LineReader {
    const char *path;
    FILE *file;
    iconv_t decoder;                // of UTF-16, or NULL
    char character[4], *next, *end; // the last that it decoded, and what is left of that
    unsigned char head[4];          // read ahead to tell the encoding; a pipe cannot be rewound
    size_t head_next, head_size;
    bool after_return;
    int64_t number;
    char *line;
    size_t capacity, limit;
};

static bool head_is(const LineReader *reader, const char *mark) {
    return reader->head_size >= strlen(mark) && memcmp(reader->head, mark, strlen(mark)) == 0;
}

// UTF-16 begins with its mark, or with a character of which one byte is zero.
static bool open_decoder(LineReader *reader) {
    const unsigned char *head = reader->head;
    const bool is_marked = head_is(reader, "\xFF\xFE") || head_is(reader, "\xFE\xFF");
    if (!is_marked && (reader->head_size < 2 || !head[0] == !head[1])) {
        return true;
    }
    iconv_t decoder = iconv_open("UTF-8", head[0] < head[1] ? "UTF-16BE" : "UTF-16LE");
    reader->decoder = (intptr_t)decoder == -1 ? NULL : decoder;
    return reader->decoder;
}

static const char *unreadable_because(const LineReader *reader) {
    if (!reader->file || ferror(reader->file)) {
        return strerror(errno);
    }
    if (head_is(reader, "PK\x03\x04") || head_is(reader, "\xD0\xCF\x11\xE0")) {
        return "it is a workbook or an archive; save it as plain text or CSV";
    }
    if (head_is(reader, "\x93NUM")) {
        return "it is a NumPy array; save it as text, with savetxt";
    }
    return head_is(reader, "\x1F\x8B") ? "it is compressed; unpack it with gunzip" : NULL;
}

static LineReader *begin(const char *path, FILE *file, Error *error) {
    LineReader *reader = allocate(1, sizeof *reader);
    *reader = (LineReader){path, file, .limit = MAX_LINE_BYTES};
    if (reader->file) {
        reader->head_size = fread(reader->head, 1, sizeof reader->head, reader->file);
    }
    const char *reason = open_decoder(reader) ? unreadable_because(reader)
                                              : "this system has no UTF-16; save it as UTF-8";
    if (reason) {
        error_set(error, STATUS_BAD_INPUT, "cannot read %s: %s", path, reason);
        lines_close(reader);
        return NULL;
    }
    return reader;
}

LineReader *lines_open(const char *path, Error *error) {
    return begin(path, fopen(path, "rb"), error);
}

LineReader *lines_open_bytes(const char *path, char *bytes, size_t size, Error *error) {
    return begin(path, fmemopen(bytes, size, "rb"), error);
}

void lines_set_limit(LineReader *reader, size_t bytes) {
    reader->limit = bytes;
}

void lines_close(LineReader *reader) {
    if (reader && reader->file) {
        fclose(reader->file);
    }
    if (reader && reader->decoder) {
        iconv_close(reader->decoder);
    }
    free(reader ? reader->line : NULL);
    free(reader);
}

static int next_byte(LineReader *reader) {
    return reader->head_next < reader->head_size ? reader->head[reader->head_next++]
                                                 : getc_unlocked(reader->file);
}

// The next byte as UTF-8. A broken character gives 0, and so is refused like any binary data.
static int next_unit(LineReader *reader) {
    if (!reader->decoder) {
        return next_byte(reader);
    }
    char wide[4];
    for (size_t size = 0; reader->next == reader->end;) {
        const int byte = next_byte(reader);
        if (byte == EOF || size == sizeof wide) {
            return size == 0 ? EOF : 0;
        }
        wide[size++] = (char)byte;
        reader->next = reader->end = reader->character;
        iconv(reader->decoder, &(char *){wide}, &(size_t){size}, &reader->end,
              &(size_t){sizeof reader->character});
    }
    return (unsigned char)*reader->next++;
}

// Word processors and web pages slip these in for their plain look-alikes. The last is the
// byte-order mark.
static void replace_look_alikes(char *line) {
    static const struct {
        const char *fancy, *plain;
    } pairs[] = {{"\u00A0", " "},  {"\u202F", " "},  {"\u2009", " "}, {"\u2212", "-"},
                 {"\u201C", "\""}, {"\u201D", "\""}, {"\u200B", ""},  {"\uFEFF", ""}};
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
    int unit = next_unit(reader);
    if (reader->after_return && unit == '\n') {
        unit = next_unit(reader);
    }
    const bool at_end = unit == EOF;
    *line = NULL;
    reader->number += !at_end;
    reader->line = reserve(reader->line, &reader->capacity, 1, 1);
    size_t length = 0;
    bool plain = true;
    for (; unit != EOF && unit != '\n' && unit != '\r'; unit = next_unit(reader)) {
        if (unit == 0) {
            return FAIL_INPUT(error, "%s:%" PRId64 ": this is not text; save the file as UTF-8",
                              reader->path, reader->number);
        }
        if (length >= reader->limit) {
            return FAIL_INPUT(error,
                              "%s:%" PRId64 ": the line is longer than the limit of %zu bytes",
                              reader->path, reader->number, reader->limit);
        }
        if (length + 2 > reader->capacity) {
            reader->line = reserve(reader->line, &reader->capacity, length + 2, 1);
        }
        plain = plain && unit < 0x80;
        reader->line[length++] = (char)(unit == DOS_END_OF_FILE ? ' ' : unit);
    }
    reader->line[length] = '\0';
    reader->after_return = unit == '\r';
    *line = at_end ? NULL : reader->line;
    if (!plain) {
        replace_look_alikes(reader->line);
    }
    return !ferror(reader->file) ||
           FAIL_INPUT(error, "cannot read %s: %s", reader->path, strerror(errno));
}
