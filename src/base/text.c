#include "base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

__attribute__((format(printf, 2, 0))) static void add_formatted(Text *text, const char *format,
                                                                va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const size_t count = (size_t)vsnprintf(NULL, 0, format, again);
    va_end(again);
    text->chars = reserve(text->chars, &text->capacity, text->length + count + 1, 1);
    vsnprintf(text->chars + text->length, count + 1, format, arguments);
    text->length += count;
}

void text_add(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_formatted(text, format, arguments);
    va_end(arguments);
}

void text_add_bytes(Text *text, const char *bytes, size_t count) {
    text->chars = reserve(text->chars, &text->capacity, text->length + count + 1, 1);
    memcpy(text->chars + text->length, bytes, count);
    text->length += count;
    text->chars[text->length] = '\0';
}

void text_add_shell_word(Text *text, const char *word) {
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+=./:,";
    if (*word && !word[strspn(word, plain)]) {
        text_add(text, "%s", word);
        return;
    }
    text_add(text, "'");
    for (; *word; word++) {
        text_add(text, *word == '\'' ? "'\\'%c" : "%c", *word);
    }
    text_add(text, "'");
}

void text_clear(Text *text) {
    text->length = 0;
    text_add_bytes(text, "", 0);
}

void text_release(Text *text) {
    free(text->chars);
    *text = (Text){0};
}

const char *text_string(const Text *text) {
    return text->chars ? text->chars : "";
}

char *format_string(const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    add_formatted(&text, format, arguments);
    va_end(arguments);
    return text.chars;
}

const char *item_of_list(const char *list, int index) {
    for (int i = 0; list && i < index; i++) {
        list = strchr(list, ',');
        list = list ? list + 1 : NULL;
    }
    return index >= 0 ? list : NULL;
}

int index_in_list(const char *list, const char *item) {
    const size_t length = strlen(item);
    for (int index = 0; list; index++, list = item_of_list(list, 1)) {
        if (strncmp(list, item, length) == 0 && (list[length] == ',' || !list[length])) {
            return index;
        }
    }
    return -1;
}

char *trim(char *string) {
    while (isspace((unsigned char)*string)) {
        string++;
    }
    size_t length = strlen(string);
    while (length > 0 && isspace((unsigned char)string[length - 1])) {
        length--;
    }
    string[length] = '\0';
    return string;
}

// The bytes in the UTF-8 character that starts at `at`, or 0 if none does.
static size_t character_length(const unsigned char *at) {
    const size_t length = at[0] < 0x80   ? 1
                          : at[0] < 0xC2 ? 0
                          : at[0] < 0xE0 ? 2
                          : at[0] < 0xF0 ? 3
                          : at[0] < 0xF5 ? 4
                                         : 0;
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xC0) != 0x80) {
            return 0;
        }
    }
    return length;
}

void mend_utf8(char *string) {
    while (*string) {
        const size_t length = character_length((const unsigned char *)string);
        if (length == 0) {
            *string = '?';
        }
        string += length;
    }
}

ShortText exact_number(double value) {
    ShortText text;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text.chars, sizeof text.chars, "%.*g", digits, value);
        if (strtod(text.chars, NULL) == value) {
            break;
        }
    }
    return text;
}

ShortText readable_bytes(double bytes) {
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    while (bytes >= 999.5 && unit + 1 < COUNT_OF(units)) {
        bytes /= 1000;
        unit++;
    }
    ShortText text;
    snprintf(text.chars, sizeof text.chars, "%.3g %s", bytes, units[unit]);
    return text;
}

const char *name_in(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}
