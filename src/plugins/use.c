// Which plug-ins a scenario needs, and which it uses. A list of them, as in the key run.plugins,
// is "NAME VERSION, NAME VERSION". No call is collective.
#include "plugins/registry.h"

#include <string.h>
#include <strings.h>

#include "agents/species/species.h"
#include "input/text/nearest.h"

static bool require(char *item, Error *error) {
    char *version = item;
    const char *name = strsep(&version, " \t");
    version = version ? trim(version) : NULL;
    const Plugin *plugin = plugin_named(name);
    if (!plugin) {
        return FAIL_INPUT(
            error,
            "the plug-in %.80s%s%.80s is not loaded; add --plugin and the path of its "
            "library, or name that in BAITBALL_PLUGINS",
            name, version ? " " : "", version ? version : "");
    }
    return !version || strcmp(version, plugin->given->version) == 0 ||
           FAIL_INPUT(error,
                      "it needs version %.80s of the plug-in %s, and %s is loaded; load that "
                      "version, or start a new run with --set run.plugins=none",
                      version, name, plugin->given->version);
}

bool plugins_require(const char *list, Error *error) {
    SCOPED char *items = copy_string(list);
    bool ok = true;
    for (char *rest = items; ok && rest;) {
        char *item = trim(strsep(&rest, ","));
        ok = !*item || require(item, error);
    }
    return ok;
}

static bool is_of(const Plugin *plugin, const Section *section) {
    for (size_t i = 0; i < plugin->sections.count; i++) {
        if (plugin->sections.items[i] == section->type) {
            return true;
        }
    }
    return false;
}

static bool check_names_species(const Scenario *scenario, const Section *section, Error *error) {
    Nearest nearest = {.typed = section->name};
    FOR_SECTIONS(species, scenario, &species_section) {
        if (strcasecmp(species->name, section->name) == 0) {
            return true;
        }
        nearest_offer(&nearest, species->name);
    }
    return FAIL_INPUT(error, "%s:%d: [%s]: there is no [species.%s]; add it%s%s%s", section->path,
                      section->line, section->heading, section->name,
                      nearest.best ? ", or did you mean " : "", nearest.best ? nearest.best : "",
                      nearest.best ? "?" : "");
}

// The reader leaves the lines of a section with no keys to its owner.
static bool check_no_lines(const Section *section, const Document *document, Error *error) {
    FOR_EACH(const Entry, entry, document->entries) {
        if (entry->key && strcasecmp(entry->section, section->heading) == 0) {
            error_set(error, STATUS_BAD_INPUT, "[%s] has no keys; remove it", section->heading);
            return document_blame(document->path, entry, error);
        }
    }
    return true;
}

bool plugins_check_sections(const Scenario *scenario, const Document *document, Error *error) {
    bool ok = true;
    for (size_t number = 0; plugin_at(number); number++) {
        for (size_t i = 0; ok && i < scenario->count; i++) {
            const Section *section = &scenario->items[i];
            ok = !is_of(plugin_at(number), section) ||
                 ((!section->type->named || check_names_species(scenario, section, error)) &&
                  (section->keys.count > 0 || check_no_lines(section, document, error)));
        }
    }
    return ok;
}

char *plugins_used(const Scenario *scenario) {
    Text list = {0};
    for (size_t number = 0; plugin_at(number); number++) {
        const Plugin *plugin = plugin_at(number);
        bool is_used = false;
        for (size_t i = 0; i < scenario->count; i++) {
            is_used = is_used || is_of(plugin, &scenario->items[i]);
        }
        if (is_used) {
            text_add(&list, "%s%s %s", list.length ? ", " : "", plugin->given->name,
                     plugin->given->version);
        }
    }
    return list.chars;
}
