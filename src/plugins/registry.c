#include "plugins/registry.h"

#include <dlfcn.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "plugins/section.h"

static LIST(Plugin) plugins;

const Plugin *plugin_at(size_t number) {
    return number < plugins.count ? &plugins.items[number] : NULL;
}

const Plugin *plugin_named(const char *name) {
    for (size_t i = 0; i < plugins.count; i++) {
        if (strcasecmp(plugins.items[i].given->name, name) == 0) {
            return &plugins.items[i];
        }
    }
    return NULL;
}

// Nothing else of a plug-in can be read until this holds.
static bool check_interface(const BaitballPlugin *plugin, Error *error) {
    return plugin->interface_version == BAITBALL_PLUGIN_INTERFACE ||
           FAIL_INPUT(error,
                      "the plug-in was built for interface version %d, and this baitball has "
                      "version %d; build it again with this baitball's extend.h",
                      plugin->interface_version, BAITBALL_PLUGIN_INTERFACE);
}

const BaitballPlugin *plugin_open(const char *path, Error *error) {
    // dlopen looks for a bare name among the system's libraries alone.
    SCOPED char *whole =
        format_string("%s%s", !strchr(path, '/') && access(path, F_OK) == 0 ? "./" : "", path);
    void *library = dlopen(whole, RTLD_NOW | RTLD_LOCAL);
    if (!library) {
        error_set(error, STATUS_BAD_INPUT,
                  "cannot load the plug-in (%.1000s); name a shared library, such as "
                  "build/libvicsek.so",
                  dlerror());
        return NULL;
    }
    const BaitballPlugin *plugin = dlsym(library, "baitball_plugin");
    if (plugin ? check_interface(plugin, error)
               : FAIL_INPUT(error, "the library is no plug-in; define `const BaitballPlugin "
                                   "baitball_plugin` in it")) {
        return plugin;
    }
    dlclose(library);
    return NULL;
}

bool plugin_add(const BaitballPlugin *plugin, SectionTest *is_section, Error *error) {
    if (!check_interface(plugin, error)) {
        return false;
    }
    const Plugin *namesake = plugin_named(or_empty(plugin->name));
    if (namesake) {
        return namesake->given == plugin ||
               FAIL_INPUT(error, "another plug-in named %s is loaded already; keep one of the two",
                          plugin->name);
    }
    if (!plugin_check(plugin, is_section, error)) {
        return false;
    }
    Plugin added = {plugin};
    FOR_NAMED(BaitballRule, rule, plugin->rules) {
        LIST_PUSH(added.sections, adapt_rule(rule));
    }
    FOR_NAMED(BaitballMeasure, measure, plugin->measures) {
        LIST_PUSH(added.sections, adapt_measure(measure));
    }
    FOR_NAMED(BaitballTactic, tactic, plugin->tactics) {
        LIST_PUSH(added.sections, adapt_tactic(tactic));
    }
    LIST_PUSH(plugins, added);
    return true;
}
