// Reads a text file line by line: UTF-8, with or without a byte-order mark, and with any line
// ending. Nothing is decoded, so the bytes of a Windows code page do no harm in a title or a name.
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

enum { MAX_LINE_BYTES = 65536 };

// Opens a user's file for reading, as fopen does. Only src/upgrade replaces it.
extern FILE *(*open_users_file)(const char *path);

// Refuses, with the cure, a file whose first bytes mark it as a workbook, UTF-16 or the like.
bool check_first_bytes(const char *path, const char *bytes, Error *error);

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
