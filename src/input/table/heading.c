#include "input/table/heading.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "input/text/units.h"

static bool is_letter(char c) {
    return isalpha((unsigned char)c) || (unsigned char)c >= 0x80;
}

static bool is_digit(char c) {
    return isdigit((unsigned char)c);
}

static const char *skip_punctuation(const char *at) {
    while (*at && !is_letter(*at) && !is_digit(*at)) {
        at++;
    }
    return at;
}

// Whether a word ends before `at`, as in x1, posX and XPos.
static bool ends_word(const char *at) {
    if (is_digit(at[-1]) || !is_letter(*at)) {
        return !(is_digit(at[-1]) && is_digit(*at));
    }
    const bool is_capital = isupper((unsigned char)*at);
    return strncmp(at, "\u00B0", 2) == 0 ||
           (is_capital && (islower((unsigned char)at[-1]) || islower((unsigned char)at[1])));
}

const char *heading_after(const char *heading, const char *name) {
    const char *at = heading;
    for (; *name && *name != ','; name++) {
        if (is_letter(*name) || is_digit(*name)) {
            at = skip_punctuation(at);
            if (tolower((unsigned char)*at++) != tolower((unsigned char)*name)) {
                return NULL;
            }
        }
    }
    return at > heading && ends_word(at) ? at : NULL;
}

const char *heading_next_word(const char *at) {
    at = skip_punctuation(at);
    for (at += *at != '\0'; *at && !ends_word(at);) {
        at++;
    }
    return skip_punctuation(at);
}

static void restore_slash(char *unit, const char *wanted) {
    char *gap = unit + strcspn(unit, "_. ");
    Conversion conversion;
    Error error;
    if (*gap && !unit_conversion(unit, wanted, &conversion, &error)) {
        const char lost = *gap;
        *gap = '/';
        *gap = (char)(unit_conversion(unit, wanted, &conversion, &error) ? '/' : lost);
    }
}

HeadingTail heading_tail(const char *rest, const char *wanted) {
    const size_t lead = strspn(rest, " _.,:/([{");
    const bool bracketed = strcspn(rest, "([{") < lead;
    rest += lead;
    rest += strncasecmp(rest, "in", 2) == 0 && rest[2] && strchr(" _.", rest[2]) ? 3 : 0;
    size_t length = strlen(rest);
    while (length > 0 && strchr(" _.:)]}'\"*-", rest[length - 1])) {
        length--;
    }
    HeadingTail tail = {TAIL_EMPTY};
    if (length == 0) {
        return tail;
    }
    snprintf(tail.unit.chars, sizeof tail.unit.chars, "%.*s", (int)length, rest);
    if (length < sizeof tail.unit.chars && is_unit(tail.unit.chars)) {
        tail.kind = TAIL_UNIT;
        restore_slash(tail.unit.chars, wanted);
    } else {
        tail.kind = bracketed ? TAIL_BRACKET : TAIL_WORDS;
    }
    return tail;
}

// FNV-1a.
uint64_t heading_hash(uint64_t hash, const char *from, const char *to, bool with_digits) {
    for (; from < to; from++) {
        if (is_letter(*from) || (with_digits && is_digit(*from))) {
            hash = (hash ^ (uint64_t)tolower((unsigned char)*from)) * UINT64_C(0x100000001B3);
        }
    }
    return hash;
}
