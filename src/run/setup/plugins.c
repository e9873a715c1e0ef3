// Loads the plug-ins that a user names, and those in BAITBALL_PLUGINS.
#include "run/setup/setup.h"

#include <stdlib.h>
#include <string.h>

#include "plugins/registry.h"

#define VARIABLE "BAITBALL_PLUGINS"

typedef struct {
    const char *source, *path; // to blame
    const BaitballPlugin *plugin;
} Library;

typedef LIST(Library) Libraries;

static int by_name(const void *a, const void *b) {
    const char *first = ((const Library *)a)->plugin->name;
    const char *second = ((const Library *)b)->plugin->name;
    return strcmp(first ? first : "", second ? second : "");
}

static bool blame(const Library *library, Error *error) {
    return FAIL_WITHIN(error, "%s %.400s: ", library->source, library->path);
}

static bool add_all(Libraries *libraries, Error *error) {
    FOR_EACH(Library, library, *libraries) {
        library->plugin = plugin_open(library->path, error);
        if (!library->plugin) {
            return blame(library, error);
        }
    }
    qsort(LIST_RESERVE(*libraries, 1), libraries->count, sizeof(Library), by_name);
    for (size_t i = 0; i < libraries->count; i++) {
        if (!plugin_add(libraries->items[i].plugin, is_section_name, error)) {
            return blame(&libraries->items[i], error);
        }
    }
    return true;
}

bool load_plugins(const Team *team, const char *source, const char *const *given, size_t count,
                  Error *error) {
    // Not every launcher passes the environment on to other nodes.
    const char *listed = getenv(VARIABLE);
    SCOPED Text paths = {0};
    text_add(&paths, "%s", listed ? listed : "");
    team_broadcast_text(team, &paths);

    SCOPED Libraries libraries = {0};
    for (size_t i = 0; i < count; i++) {
        LIST_PUSH(libraries, (Library){source, given[i]});
    }
    for (char *rest = paths.chars; rest;) {
        const char *path = strsep(&rest, ":");
        if (*path) {
            LIST_PUSH(libraries, (Library){VARIABLE " has", path});
        }
    }
    return team_agree(team, add_all(&libraries, error), error);
}
