#include "body/mesh/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "input/text/lines.h"

static bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static bool advance(MeshWords *words, bool across_lines) {
    const char *at = words->word + words->length;
    for (; is_space(*at) && (across_lines || *at != '\n'); at++) {
        words->line += *at == '\n';
    }
    words->word = at;
    while (*at && !is_space(*at)) {
        at++;
    }
    words->length = (size_t)(at - words->word);
    return words->length > 0;
}

bool words_next(MeshWords *words) {
    return advance(words, true);
}

bool words_next_on_line(MeshWords *words) {
    return advance(words, false);
}

bool word_is(const MeshWords *words, const char *expected) {
    return words->length == strlen(expected) &&
           strncasecmp(words->word, expected, words->length) == 0;
}

bool word_number(const MeshWords *words, double *value) {
    char number[400]; // %f of the largest double fits
    if (words->length >= sizeof number) {
        return false;
    }
    for (size_t i = 0; i < words->length; i++) {
        const char c = words->word[i];
        const bool is_fortran_exponent = i > 0 && (c == 'D' || c == 'd');
        number[i] = (char)(c == ',' ? '.' : is_fortran_exponent ? 'e' : c);
    }
    number[words->length] = '\0';
    char *end = NULL;
    const double read = strtod(number, &end);
    // Windows writes what is not finite as 1.#QNAN or -1.#IND.
    *value = *end == '#' ? (double)NAN : read;
    return end > number && (!*end || *end == '#');
}

uint64_t bits_at(const char *at, size_t bytes, bool big_endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < bytes; i++) {
        bits = bits << 8 | (unsigned char)at[big_endian ? i : bytes - 1 - i];
    }
    return bits;
}

double real_at(const char *at, size_t bytes, bool big_endian) {
    const uint64_t bits = bits_at(at, bytes, big_endian);
    double real = 0;
    float single = 0;
    memcpy(&real, &bits, sizeof real);
    memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
    return bytes == sizeof real ? real : (double)single;
}

bool make_plain_text(Text *bytes, const char *path, Error *error) {
    // Some writers fill the last block with zeros.
    size_t used = bytes->length;
    while (used > 1 && !bytes->chars[used - 1]) {
        used--;
    }
    const bool ends_line = strchr("\r\n\x1A", bytes->chars[used - 1]) != NULL;
    LineReader *reader = lines_open_bytes(path, bytes->chars, used, error);
    Text plain = {0};
    text_clear(&plain);
    bool ok = reader != NULL;
    if (ok) {
        lines_set_limit(reader, 2 * bytes->length);
    }
    for (char *line = NULL; ok && (ok = lines_next(reader, &line, error)) && line;) {
        text_add_bytes(&plain, line, strlen(line));
        text_add_bytes(&plain, "\n", 1);
    }
    if (!ends_line && plain.length > 0) {
        plain.chars[--plain.length] = '\0';
    }
    lines_close(reader);
    text_release(bytes);
    *bytes = plain;
    return ok;
}
