// Reads a text file line by line, however it was saved: UTF-8 or UTF-16, with or without a
// byte-order mark, with any line ending. Lines come out as UTF-8. Bytes of a legacy code page pass
// through unchanged.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

enum { MAX_LINE_BYTES = 65536 };

typedef struct LineReader LineReader;

// NULL on failure. `path` must outlive the reader.
LineReader *lines_open(const char *path, Error *error);
// The same for a file that is in memory. The bytes must outlive the reader too, and not be none.
LineReader *lines_open_bytes(const char *path, char *bytes, size_t size, Error *error);
void lines_close(LineReader *reader);

// Puts another limit in place of MAX_LINE_BYTES.
void lines_set_limit(LineReader *reader, size_t bytes);

// Sets `line` to the next line, or to NULL at the end. The caller may change the line, which is
// valid until the next call.
bool lines_next(LineReader *reader, char **line, Error *error);
