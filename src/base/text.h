// Growable strings, and numbers as people read them.
#pragma once

#include <stddef.h>

#include "base/error.h"

// Zero-initialise; release with text_release, or declare it SCOPED.
typedef struct {
    char *chars;
    size_t length, capacity;
} Text;

void text_add(Text *text, const char *format, ...) PRINTF_LIKE(2);
void text_add_bytes(Text *text, const char *bytes, size_t count);
// Appends a word, in quotes if a shell would otherwise split or expand it.
void text_add_shell_word(Text *text, const char *word);
void text_clear(Text *text);
void text_release(Text *text);

// Never NULL; valid until the text changes.
const char *text_string(const Text *text);

// The caller frees the result.
char *format_string(const char *format, ...) PRINTF_LIKE(1);

// Cuts white space off both ends, in place.
char *trim(char *string);

// What follows the last slash, if there is one.
const char *name_in(const char *path);

// Cuts a string up in place, and passes over empty pieces. It needs <string.h>.
#define FOR_WORDS(word, string, gaps)                                                              \
    for (char *word##_rest = NULL, *(word) = strtok_r(string, gaps, &word##_rest); (word);         \
         (word) = strtok_r(NULL, gaps, &word##_rest))

// For a list with commas between its items. The first returns where item `index` begins, or NULL.
// The second returns the index of an item, or -1.
const char *item_of_list(const char *list, int index);
int index_in_list(const char *list, const char *item);

// Replaces each byte that is not part of a whole UTF-8 character by a question mark.
void mend_utf8(char *string);

// A short string that is returned by value, so that it can stand in an argument list.
typedef struct {
    char chars[40];
} ShortText;

// The fewest digits that read back as the same double.
ShortText exact_number(double value);
ShortText readable_bytes(double bytes);
