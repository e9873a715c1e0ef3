// The words of a mesh file that is text, and the numbers of one that is binary.
#pragma once

#include <stdint.h>

#include "base/text.h"

typedef struct {
    const char *word;
    size_t length; // 0 at the end
    int64_t line;
} MeshWords;

// Start from {text, 0, 1}.
bool words_next(MeshWords *words);
bool words_next_on_line(MeshWords *words);
// Whatever the letter case.
bool word_is(const MeshWords *words, const char *expected);
// With either decimal mark. False if it is no number.
bool word_number(const MeshWords *words, double *value);

// Of 1 to 8 bytes, and of a float's or a double's.
uint64_t bits_at(const char *at, size_t bytes, bool big_endian);
double real_at(const char *at, size_t bytes, bool big_endian);

// Replaces the bytes of a text by lines that each end in \n. The last
// line keeps its lack of one.
bool make_plain_text(Text *bytes, const char *path, Error *error);
