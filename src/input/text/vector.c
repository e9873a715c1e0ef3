#include "input/text/vector.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "input/text/units.h"

typedef LIST(char *) VectorItems;

bool find_shared_unit(char *const *items, size_t count, const char **unit, Error *error) {
    size_t with_unit = 0;
    const char *bare = NULL;
    for (size_t i = 0; i < count; i++) {
        const bool has_one = unit_within(items[i]) != NULL;
        with_unit += has_one;
        // Zero is the same in any unit, and a word such as `none` takes none.
        if (!has_one && strcspn(items[i], "123456789") < strlen(items[i])) {
            bare = items[i];
        }
    }
    const char *last = with_unit == 1 ? unit_within(items[count - 1]) : NULL;
    *unit = bare && last ? last : "";
    return !bare || with_unit == 0 || last ||
           FAIL_INPUT(error,
                      "'%.80s' has no unit, and others have; give each one, or only the last",
                      bare);
}

// Takes off brackets, as Python, MATLAB and R write them.
static char *without_brackets(char *text) {
    text = trim(text);
    char *open = text + (strncmp(text, "c(", 2) == 0);
    const size_t length = strlen(open);
    char *close = length > 1 && strchr("([", *open) ? strchr(open, *open == '(' ? ')' : ']') : NULL;
    if (!close) {
        return text;
    }
    *close = ' ';
    return trim(open + 1);
}

// A comma between two digits could be a decimal mark. It cannot be in one word that has a point,
// or has two commas, or must be a pair.
static bool has_doubtful_comma(const char *text, bool is_pair) {
    size_t commas = 0;
    bool between_digits = false;
    bool before_thousands = false;
    for (const char *at = strchr(text, ','); at; at = strchr(at + 1, ','), commas++) {
        const bool tight =
            at > text && isdigit((unsigned char)at[-1]) && isdigit((unsigned char)at[1]);
        between_digits |= tight;
        before_thousands |= tight && at[1] == '0' && isdigit((unsigned char)at[2]);
    }
    const char *blank = text + strcspn(text, " \t;");
    const bool one_word = !strchr(blank, ',');
    return before_thousands ||
           (between_digits && !(one_word && (commas >= 2 || is_pair || strchr(text, '.'))));
}

static bool starts_number(const char *word) {
    return number_length(word) > 0 && strncmp(word, "1/", 2) != 0;
}

// Cuts before each number but the first, so that a unit stays with its own. 40 x 40 is two numbers.
static void split_at_blanks(char *text, VectorItems *items) {
    LIST_PUSH(*items, text);
    for (char *at = text + strcspn(text, " \t"); *at; at += strcspn(at, " \t")) {
        char *word = at + strspn(at, " \t");
        const size_t times = strncmp(word, "x ", 2) == 0        ? 2
                             : strncmp(word, "\u00D7 ", 3) == 0 ? 3
                                                                : 0;
        word += times;
        if (starts_number(word)) {
            *at = '\0';
            LIST_PUSH(*items, word);
        }
        at = word;
    }
}

static bool split_numbers(const char *text, char *copy, bool is_pair, VectorItems *items,
                          Error *error) {
    char *rest = without_brackets(copy);
    if (has_doubtful_comma(rest, is_pair)) {
        return FAIL_INPUT(error,
                          "'%.80s' may have a decimal comma; write decimals with a point, and "
                          "separate numbers with spaces",
                          text);
    }
    if (!strpbrk(rest, ",;")) {
        split_at_blanks(rest, items);
        return true;
    }
    while (rest) {
        LIST_PUSH(*items, trim(strsep(&rest, ",;")));
    }
    return true;
}

static bool parse_items(const VectorItems *items, const char *unit, double *values, Error *error) {
    const char *shared = "";
    bool ok = find_shared_unit(items->items, items->count, &shared, error);
    for (size_t i = 0; ok && i < items->count; i++) {
        const bool takes_it = *shared && *items->items[i] && i + 1 < items->count;
        SCOPED char *item = format_string(takes_it ? "%s %s" : "%s%.0s", items->items[i], shared);
        ok = parse_quantity(item, unit, &values[i], error);
    }
    return ok;
}

bool parse_vector(const char *text, const char *unit, Numbers *numbers, Error *error) {
    *numbers = (Numbers){0};
    SCOPED char *copy = copy_string(text);
    SCOPED VectorItems items = {0};
    const bool ok =
        split_numbers(text, copy, false, &items, error) &&
        (items.count <= AXES ||
         FAIL_INPUT(error, "'%.80s' has too many numbers; write at most three", text)) &&
        parse_items(&items, unit, numbers->values.at, error);
    numbers->count = ok ? (int)items.count : 0;
    return ok;
}

// Cuts off the next pair, in place: up to a comma or semicolon that is outside brackets.
static char *next_pair(char **rest) {
    char *pair = *rest + strspn(*rest, " \t");
    char *end = *pair == '(' || *pair == '[' ? pair + strcspn(pair, ")]") : pair;
    end += strcspn(end, ",;");
    *rest = *end ? end + 1 : NULL;
    *end = '\0';
    return trim(pair);
}

static bool split_corners(char *rest, VectorItems *items, Error *error) {
    bool ok = true;
    while (ok && rest) {
        char *pair = next_pair(&rest);
        SCOPED char *as_typed = copy_string(pair);
        const size_t before = items->count;
        ok = split_numbers(as_typed, pair, true, items, error) &&
             (items->count == before + 2 ||
              FAIL_INPUT(error, "'%.80s' is not a pair; write x y, x y, ... with decimal points",
                         as_typed));
    }
    return ok;
}

bool parse_corners(const char *text, const char *unit, Corners *corners, Error *error) {
    SCOPED char *copy = copy_string(text);
    SCOPED VectorItems items = {0};
    bool ok = split_corners(copy, &items, error);
    SCOPED double *values = allocate(items.count, sizeof *values);
    ok = ok && parse_items(&items, unit, values, error);
    for (size_t i = 0; ok && i < items.count; i += 2) {
        LIST_PUSH(*corners, vec3(values[i], values[i + 1], 0));
    }
    return ok;
}
