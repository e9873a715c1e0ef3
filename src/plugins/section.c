#include "plugins/section.h"

#include <string.h>

int plugin_key_number(const BaitballKey *keys, const char *name) {
    FOR_NAMED(BaitballKey, key, keys) {
        if (name && strcmp(key->name, name) == 0) {
            return (int)(key - keys);
        }
    }
    return UNSET;
}

static void add_key(PluginSection *section, const BaitballKey *given) {
    const size_t i = section->type.key_count++;
    section->defaults[i] = exact_number(given->value);
    section->controls[i] = (Control){given->most, &section->keys[i].help};
    section->keys[i] = (Key){given->name,
                             offsetof(PluginValues, numbers) + i * sizeof(double),
                             KEY_REAL,
                             or_empty(given->unit),
                             section->defaults[i].chars,
                             FROM(given->least, given->most),
                             .help = or_empty(given->help),
                             .control = given->slider ? &section->controls[i] : NULL};
}

void plugin_section_init(PluginSection *section, const char *name, const char *help,
                         const BaitballKey *keys, bool sees) {
    section->type = (SectionType){.name = name,
                                  .optional = true,
                                  .help = or_empty(help),
                                  .size = sizeof(PluginValues),
                                  .keys = section->keys};
    FOR_NAMED(BaitballKey, key, keys) {
        add_key(section, key);
    }
    if (sees) {
        section->keys[section->type.key_count++] =
            (Key){KEY(PluginValues, sees, KEY_TEXT), "", "auto",
                  .help = "The species of the neighbours: one or more. auto: its own."};
    }
}
