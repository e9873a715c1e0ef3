#include "input/key.h"

#include <string.h>

enum { PLAIN_WIDTH = 92 };

static void add_wrapped(const char *words, const char *indent, Text *out) {
    while (*words) {
        size_t length = strnlen(words, PLAIN_WIDTH);
        while (length > 1 && words[length] && words[length] != ' ') {
            length--;
        }
        text_add(out, "%s%.*s\n", indent, (int)length, words);
        words += length + (words[length] == ' ');
    }
}

static void add_plain_key(const Key *key, Text *out) {
    text_add(out, "  %s = %s    (%s%s", key->name, key->fallback, key->unit,
             *key->unit ? "; " : "");
    key_describe_range(key, out);
    text_add(out, ")\n");
    add_wrapped(key->help, "      ", out);
}

static void add_markdown_key(const Key *key, Text *out) {
    text_add(out, "| `%s` | %s | `%s` | ", key->name, key->unit, key->fallback);
    key_describe_range(key, out);
    text_add(out, " | %s |\n", key->help);
}

void reference_add_section(const SectionType *type, ReferenceStyle style, Text *out) {
    SCOPED const KeyTable keys = key_table(type);
    const char *suffix = type->named ? ".NAME" : "";
    if (style == REFERENCE_MARKDOWN) {
        text_add(out, "\n### `[%s%s]`\n\n%s\n", type->name, suffix, type->help);
        text_add(out, "%s",
                 keys.count == 0
                     ? ""
                     : "\n| Key | Unit | Default | Range | Meaning |\n|---|---|---|---|---|\n");
    } else {
        text_add(out, "%s[%s%s]\n", out->length ? "\n" : "", type->name, suffix);
        add_wrapped(type->help, "  ; ", out);
    }
    FOR_KEYS(key, keys) {
        (style == REFERENCE_MARKDOWN ? add_markdown_key : add_plain_key)(key, out);
    }
    if (type->add_appendix) {
        type->add_appendix(out);
    }
}
