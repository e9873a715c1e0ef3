// Describes, as JSON, the keys that may change in mid-run.
#include "live/server/packet.h"

#include <strings.h>

static json_t *describe_key(const Section *section, const Key *key, bool shares_page) {
    json_t *choices = json_array();
    json_t *lessons = json_array();
    for (size_t i = 0; key->choices ? key->choices[i] != NULL : i < 1; i++) {
        json_array_append_new(lessons, json_string(key->control->lessons[i]));
        if (key->choices) {
            json_array_append_new(choices, json_string(key->choices[i]));
        }
    }
    json_t *name = shares_page ? json_sprintf("%s %s", section->type->name, key->name)
                               : json_string(key->name);
    return json_pack("{s:o, s:o, s:f, s:f, s:o, s:o}", "key",
                     json_sprintf("%s.%s", section->heading, key->name), "name", name, "least",
                     key->range.low, "most", key->control->most, "choices", choices, "lessons",
                     lessons);
}

// The controls of the page of this name, which is added if it is new.
static json_t *page_named(json_t *pages, const char *name) {
    for (size_t i = 0; i < json_array_size(pages); i++) {
        json_t *page = json_array_get(pages, i);
        if (strcasecmp(json_string_value(json_object_get(page, "name")), name) == 0) {
            return json_object_get(page, "controls");
        }
    }
    json_t *controls = json_array();
    json_array_append_new(pages, json_pack("{s:s, s:o}", "name", name, "controls", controls));
    return controls;
}

// A choice is offered only if the model would take each of its values.
static bool is_offered(const Setup *setup, const Team *team, const Section *section,
                       const Key *key) {
    bool offered = key->control != NULL;
    for (size_t i = 0; offered && key->choices && key->choices[i]; i++) {
        SCOPED char *change =
            format_string("%s.%s=%s", section->heading, key->name, key->choices[i]);
        offered = setup_check_changes(setup, team, &(Changes){0}, 0, (const char *[]){change, NULL},
                                      &(Error){0});
    }
    return offered;
}

// A plug-in's rule has its controls on the page of its species, before the species' own.
json_t *describe_controls(const Setup *setup, const Team *team) {
    const Scenario *scenario = &setup->scenario;
    json_t *pages = json_array();
    if (!setup->run->changes) {
        return pages; // the model was made without room for changes
    }
    FOR_EACH(const Section, section, *scenario) {
        const bool shares_page = section->type->named && section->type->optional;
        size_t place = 0;
        FOR_KEYS(key, section->keys) {
            if (is_offered(setup, team, section, key)) {
                json_t *page = page_named(pages, *section->name ? section->name : section->heading);
                json_array_insert_new(page, shares_page ? place++ : json_array_size(page),
                                      describe_key(section, key, shares_page));
            }
        }
    }
    return pages;
}

json_t *control_values(Simulation *simulation) {
    const Scenario *scenario = &simulation->setup->scenario;
    json_t *values = json_object();
    changes_apply(&simulation->changes, simulation->steps);
    FOR_EACH(const Section, section, *scenario) {
        FOR_KEYS(key, section->keys) {
            if (key->control) {
                SCOPED Text value = {0};
                key_format(key, section->values, &value);
                SCOPED char *name = format_string("%s.%s", section->heading, key->name);
                json_object_set_new(values, name, json_string(value.chars));
            }
        }
    }
    changes_undo(&simulation->changes, simulation->steps);
    return values;
}
