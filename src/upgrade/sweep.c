#include "upgrade/upgrade.h"

#include <stdlib.h>
#include <string.h>

static bool states_version(const Document *document, const char *section, int version) {
    const Entry *entry = document_find(document, section, "format_version");
    return entry && strtod(entry->value, NULL) == version;
}

void upgrade_adopt_version(Document *sweep, const Team *team, const char *stored_path) {
    Document stored;
    Error ignored;
    if (document_read(&stored, team, stored_path, &ignored) &&
        states_version(&stored, "sweep", 1) && !document_find(sweep, "sweep", "format_version")) {
        document_override(sweep, "sweep.format_version=1", &ignored);
    }
    document_release(&stored);
}

bool upgrade_mark_scenario(Document *scenario, Error *error) {
    const Entry *stated = document_find(scenario, "run", "format_version");
    if (stated && !states_version(scenario, "run", 1)) {
        error_set(error, STATUS_BAD_INPUT,
                  "the sweep is of version 1; use a scenario of that version, or begin a new sweep "
                  "from a file that states none");
        return document_blame(scenario->path, stated, error);
    }
    return document_override(scenario, "run.format_version=1", error);
}

void upgrade_write_original(const Scenario *scenario, const Document *document,
                            const Upgrade *upgrade, Text *out) {
    const Entry *added = document->entries.items + upgrade->first_added;
    for (size_t i = 0; i < scenario->count; i++) {
        const Section *section = &scenario->items[i];
        text_add(out, "%s[%s]\n", i ? "\n" : "", section->heading);
        for (size_t k = 0; k < section->keys.count; k++) {
            if (section->given[k] && section->given[k] < added) {
                text_add(out, "%s = ", section->keys.items[k].name);
                key_format(&section->keys.items[k], section->values, out);
                text_add(out, "\n");
            }
        }
    }
    text_add(out, "%s", upgrade->replaced.chars);
}

// Not a line of the sweep file, and not a file's checksum.
static bool is_of_scenario(const char *name, const char *value) {
    SCOPED char *section = format_string("%.*s", (int)strcspn(name, "."), name);
    return name[strlen(section)] && strncmp(value, "a file with ", strlen("a file with ")) != 0 &&
           index_in_list("sweep,vary,goal,map,while,steady,average", section) < 0;
}

bool upgrade_identity(json_t *manifest, Document *scenario) {
    json_t *identity = json_object_get(manifest, "identity");
    const char *sections = json_string_value(json_object_get(identity, "the scenario's sections"));
    if (!upgrade_is_old(json_integer_value(json_object_get(manifest, "format_version"))) ||
        !sections) {
        return false;
    }
    SCOPED char *headings = copy_string(sections);
    for (char *space = strchr(headings, ' '); space; space = strchr(space, ' ')) {
        *space = '\n';
    }
    Error ignored; // a damaged identity matches no plan
    document_parse(scenario, "the sweep's identity", headings, &ignored);
    const char *name = NULL;
    json_t *value = NULL;
    void *next = NULL;
    json_object_foreach_safe(identity, next, name, value) {
        if (json_is_string(value) && is_of_scenario(name, json_string_value(value))) {
            SCOPED char *assignment = format_string("%s=%s", name, json_string_value(value));
            document_override(scenario, assignment, &ignored);
            json_object_del(identity, name);
        }
    }
    json_object_set_new(identity, "sweep.format_version", json_string("1"));
    return document_override(scenario, "run.format_version=1", &ignored);
}
