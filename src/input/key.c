#include "input/key.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "input/text/units.h"

bool is_name(const char *text) {
    const size_t length =
        strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-");
    return length >= 1 && length <= MAX_NAME_LENGTH && !text[length];
}

static size_t padded(size_t size) {
    return (size + _Alignof(max_align_t) - 1) / _Alignof(max_align_t) * _Alignof(max_align_t);
}

size_t key_group_offset(const SectionType *type, size_t number) {
    size_t offset = padded(type->size);
    for (size_t i = 0; i < number; i++) {
        offset += padded(type->group(i)->size);
    }
    return offset;
}

static void add_group(KeyTable *table, const KeyGroup *group) {
    for (size_t i = 0; i < group->key_count; i++) {
        LIST_PUSH(*table, group->keys[i]);
        table->items[table->count - 1].offset += table->size;
        table->items[table->count - 1].group_needs = group->needs;
    }
    table->size += padded(group->size);
}

KeyTable key_table(const SectionType *type) {
    KeyTable table = {0};
    LIST_RESERVE(table, 1);
    add_group(&table, &(KeyGroup){type->size, type->keys, type->key_count, type->needs});
    for (size_t i = 0; type->group && type->group(i); i++) {
        add_group(&table, type->group(i));
    }
    return table;
}

static bool may_be_unset(const Key *key) {
    return strcmp(key->fallback, "auto") == 0 || strcmp(key->fallback, "none") == 0;
}

static void describe_numbers(const Key *key, Text *out) {
    const Range range = key->range;
    if (range.low == range.high) {
        text_add(out, "only %g", range.low);
    } else if (isinf(range.high)) {
        text_add(out, range.above_low ? "above %g" : "%g or more", range.low);
    } else {
        text_add(out, range.above_low ? "above %g, up to %g" : "%g to %g", range.low, range.high);
    }
}

void key_describe_range(const Key *key, Text *out) {
    if (key->type == KEY_CHOICE) {
        for (size_t i = 0; key->choices[i]; i++) {
            text_add(out, "%s%s", i ? ", " : "", key->choices[i]);
        }
    } else if (key->type == KEY_SWITCH) {
        text_add(out, "on, off");
    } else if (key->type == KEY_PATH) {
        text_add(out, "a path");
    } else if (key->type == KEY_CORNERS) {
        text_add(out, "x y, x y, ... each ");
        describe_numbers(key, out);
    } else if (key->type == KEY_TEXT) {
        text_add(out, "a list");
    } else if (key->type == KEY_WORD) {
        text_add(out, "a name");
    } else {
        text_add(out, "%s", key->or_none ? "none, or " : "");
        describe_numbers(key, out);
    }
}

static bool refuse(const Key *key, const char *text, const char *why, Error *error) {
    SCOPED Text range = {0};
    key_describe_range(key, &range);
    return FAIL_INPUT(error, "'%.80s' is %s; allowed: %s%s%s", text, why, text_string(&range),
                      *key->unit ? " " : "", key->unit);
}

static bool is_within(Range range, double value) {
    return (range.above_low ? value > range.low : value >= range.low) && value <= range.high;
}

static bool check_range(const Key *key, const char *text, double value, Error *error) {
    return is_within(key->range, value) || refuse(key, text, "out of range", error);
}

static bool read_real(const Key *key, const char *text, double *value, Error *error) {
    return parse_quantity(text, key->unit, value, error) && check_range(key, text, *value, error);
}

static bool read_integer(const Key *key, const char *text, int64_t *value, Error *error) {
    const char *unit = unit_after_number(text);
    const bool names_unit = unit && strcasecmp(unit, key->unit) == 0;
    SCOPED char *number =
        format_string("%.*s", names_unit ? number_length(text) : (int)strlen(text), text);
    return parse_integer(number, value, error) && check_range(key, text, (double)*value, error);
}

static bool read_switch(const Key *key, const char *text, bool *value, Error *error) {
    static const char *const words[] = {"off", "on", "no", "yes", "false", "true", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(text, words[i]) == 0) {
            *value = i % 2 == 1;
            return true;
        }
    }
    return refuse(key, text, "neither on nor off", error);
}

static bool read_choice(const Key *key, const char *text, int *value, Error *error) {
    for (int i = 0; key->choices[i]; i++) {
        if (strcasecmp(text, key->choices[i]) == 0) {
            *value = i;
            return true;
        }
    }
    return refuse(key, text, "not a choice", error);
}

static bool check_axes(const Key *key, const char *text, Vec3 values, int count, Error *error) {
    bool ok = true;
    for (int axis = 0; ok && axis < count; axis++) {
        ok = check_range(key, text, values.at[axis], error);
    }
    return ok;
}

static bool read_numbers(const Key *key, const char *text, Numbers *numbers, Error *error) {
    return parse_vector(text, key->unit, numbers, error) &&
           check_axes(key, text, numbers->values, numbers->count, error);
}

static bool read_corners(const Key *key, const char *text, Corners *corners, Error *error) {
    bool ok = parse_corners(text, key->unit, corners, error);
    for (size_t i = 0; ok && i < corners->count; i++) {
        ok = check_axes(key, text, corners->items[i], 2, error);
    }
    return ok;
}

static bool read_path(const char *text, const char *folder, char **path, Error *error) {
    if (!*text) {
        return FAIL_INPUT(error, "the value is missing; write a path, or none");
    }
    *path = *text == '/' ? copy_string(text) : format_string("%s/%s", folder, text);
    // The resolved input holds each value on one line.
    return !strpbrk(*path, "\r\n") || FAIL_INPUT(error, "the path has a line break; rename it");
}

static void unset(const Key *key, void *value) {
    if (key->type == KEY_REAL) {
        *(double *)value = (double)NAN;
    } else if (key->type == KEY_INTEGER) {
        *(int64_t *)value = UNSET;
    } else if (key->type == KEY_CHOICE) {
        *(int *)value = UNSET;
    } else if (key->type == KEY_NUMBERS) {
        *(Numbers *)value = (Numbers){0};
    }
}

bool key_parse(const Key *key, const char *text, const char *folder, void *values, Error *error) {
    void *value = (char *)values + key->offset;
    key_release(key, values);
    if (may_be_unset(key) && strcasecmp(text, key->fallback) == 0) {
        unset(key, value);
        return true;
    }
    if (key->or_none && strcasecmp(text, "none") == 0) {
        if (key->type == KEY_REAL) {
            *(double *)value = HUGE_VAL;
        } else {
            *(Numbers *)value = (Numbers){UNSET};
        }
        return true;
    }
    switch (key->type) {
    case KEY_REAL:
        return read_real(key, text, value, error);
    case KEY_INTEGER:
        return read_integer(key, text, value, error);
    case KEY_SWITCH:
        return read_switch(key, text, value, error);
    case KEY_CHOICE:
        return read_choice(key, text, value, error);
    case KEY_NUMBERS:
        return read_numbers(key, text, value, error);
    case KEY_CORNERS:
        return read_corners(key, text, value, error);
    case KEY_PATH:
        return read_path(text, folder, value, error);
    case KEY_TEXT:
        *(char **)value = copy_string(text);
        return true;
    case KEY_WORD:
        *(char **)value = copy_string(text);
        return is_name(text) || FAIL_INPUT(error, "'%.80s' is not a name; " NAME_RULE, text);
    }
    return false;
}

// In quotes, with any quote inside doubled, so that ; and # do not start a comment.
static void format_path(const char *path, Text *out) {
    text_add(out, "\"");
    for (; *path; path++) {
        text_add(out, *path == '"' ? "\"%c" : "%c", *path);
    }
    text_add(out, "\"");
}

static void format_corners(const Corners *corners, Text *out) {
    for (size_t i = 0; i < corners->count; i++) {
        text_add(out, "%s%s %s", i ? ", " : "", exact_number(corners->items[i].x).chars,
                 exact_number(corners->items[i].y).chars);
    }
}

// What was worked out for an `auto` may lie beyond the range, and could then not be read back. It
// stays `auto`, and is worked out again.
static void format_reals(const Key *key, const double *reals, int count, Text *out) {
    for (int i = 0; i < count; i++) {
        if (may_be_unset(key) && !is_within(key->range, reals[i])) {
            return;
        }
    }
    for (int i = 0; i < count; i++) {
        text_add(out, "%s%s", i ? " " : "", exact_number(reals[i]).chars);
    }
}

void key_format(const Key *key, const void *values, Text *out) {
    const void *value = (const char *)values + key->offset;
    const size_t start = out->length;
    if (key->or_none && (key->type == KEY_REAL ? isinf(*(const double *)value)
                                               : ((const Numbers *)value)->count == UNSET)) {
        text_add(out, "none");
    } else if (key->type == KEY_REAL) {
        format_reals(key, value, 1, out);
    } else if (key->type == KEY_INTEGER && *(const int64_t *)value != UNSET) {
        text_add(out, "%" PRId64, *(const int64_t *)value);
    } else if (key->type == KEY_SWITCH) {
        text_add(out, "%s", *(const bool *)value ? "on" : "off");
    } else if (key->type == KEY_CHOICE && *(const int *)value != UNSET) {
        text_add(out, "%s", key->choices[*(const int *)value]);
    } else if (key->type == KEY_PATH && *(char *const *)value) {
        format_path(*(char *const *)value, out);
    } else if ((key->type == KEY_WORD || key->type == KEY_TEXT) && *(char *const *)value) {
        text_add(out, "%s", *(char *const *)value);
    } else if (key->type == KEY_CORNERS) {
        format_corners(value, out);
    } else if (key->type == KEY_NUMBERS) {
        const Numbers *numbers = value;
        format_reals(key, numbers->values.at, numbers->count, out);
    }
    if (out->length == start) {
        text_add(out, "%s", key->fallback);
    }
}

void key_release(const Key *key, void *values) {
    if (key->type == KEY_PATH || key->type == KEY_WORD || key->type == KEY_TEXT) {
        char **string = (void *)((char *)values + key->offset);
        free(*string);
        *string = NULL;
    } else if (key->type == KEY_CORNERS) {
        Corners *corners = (void *)((char *)values + key->offset);
        free(corners->items);
        *corners = (Corners){0};
    }
}
