// Lets a process that runs nothing read the resolved input of a run whose plug-ins it lacks. Each
// unknown section gets a type with the keys that stand in it. No call is collective.
#include "plugins/registry.h"

#include <stdlib.h>
#include <string.h>

#include "hunt/pod/pod.h"
#include "plugins/section.h"

typedef struct {
    PluginSection section;
    char *name;
    BaitballKey keys[MAX_PLUGIN_KEYS + 1];
    Tactic tactic;
} StandIn;

static bool allowed;
static LIST(StandIn *) stand_ins;

void stand_ins_allow(void) {
    allowed = true;
}

bool stand_ins_are_allowed(void) {
    return allowed;
}

const SectionType *stand_in_at(size_t number) {
    return number < stand_ins.count ? &stand_ins.items[number]->section.type : NULL;
}

// It takes over the name.
static void add_stand_in(const Document *document, const char *heading, char *name) {
    StandIn *stand_in = allocate(1, sizeof *stand_in);
    stand_in->name = name;
    size_t count = 0;
    for (size_t i = 0; i < document->entries.count && count < MAX_PLUGIN_KEYS; i++) {
        const Entry *entry = &document->entries.items[i];
        if (entry->key && strcmp(entry->section, heading) == 0 && strcmp(entry->key, "sees") != 0) {
            stand_in->keys[count++] =
                (BaitballKey){copy_string(entry->key), .least = -HUGE_VAL, .most = HUGE_VAL};
        }
    }
    plugin_section_init(&stand_in->section, name, NULL, stand_in->keys,
                        document_find(document, heading, "sees") != NULL);
    stand_in->section.type.named = strchr(heading, '.') != NULL;
    if (!stand_in->section.type.named) { // pod.tactic may name it
        stand_in->tactic.name = name;
        tactic_register(&stand_in->tactic, &(Error){0});
    }
    LIST_PUSH(stand_ins, stand_in);
}

void stand_ins_add(const Document *document, SectionTest *is_section) {
    for (size_t i = 0; i < document->entries.count; i++) {
        const char *heading = document->entries.items[i].section;
        char *name = format_string("%.*s", (int)strcspn(heading, "."), heading);
        if (is_section(name)) {
            free(name);
        } else {
            add_stand_in(document, heading, name);
        }
    }
}
