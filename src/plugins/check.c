// Refuses a plug-in that is malformed, or that uses a name which is taken.
#include "plugins/registry.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "agents/core/strikes.h"
#include "agents/measures/table.h"
#include "hunt/pod/pod.h"
#include "plugins/section.h"

enum { MAX_TACTIC_STATE = 1 << 20 };

typedef LIST(const char *) NameList;

typedef struct {
    SectionTest *is_section;
    NameList sections; // of this plug-in so far
    NameList columns;  // every measure and dataset that a species can have
} NamesInUse;

static NameList columns_in_use(void) {
    static const char *const datasets[] = {"id",          "position",    "ticks",     "velocity",
                                           "alarm",       "size",        "max_speed", "species",
                                           AIM_LOW_FIELD, AIM_HIGH_FIELD};
    NameList names = {0};
    for (size_t i = 0; i < COUNT_OF(datasets); i++) {
        LIST_PUSH(names, datasets[i]);
    }
    for (size_t i = 0; species_measure(i); i++) {
        LIST_PUSH(names, species_measure(i)->name);
    }
    for (size_t i = 0; rule_at(i, KERNEL_PORTABLE); i++) {
        FOR_NAMED(AnimalField, field, rule_at(i, KERNEL_PORTABLE)->fields) {
            LIST_PUSH(names, field->name);
            LIST_PUSH(names, or_empty(field->shown.name));
        }
    }
    return names;
}

static bool add_name(NameList *names, const char *name, Error *error) {
    if (!is_name(name)) {
        return FAIL_INPUT(error, NAME_RULE);
    }
    for (size_t i = 0; i < names->count; i++) {
        if (strcasecmp(names->items[i], name) == 0) {
            return FAIL_INPUT(error, "the name is taken; choose another");
        }
    }
    LIST_PUSH(*names, name);
    return true;
}

static bool check_texts(const char *unit, const char *help, Error *error) {
    SCOPED char *both = format_string("%s %s", or_empty(unit), or_empty(help));
    SCOPED char *mended = copy_string(both);
    mend_utf8(mended);
    const bool ok = strcmp(both, mended) == 0 && !strpbrk(both, "\r\n");
    return ok || FAIL_INPUT(error, "its unit and its help must each be one line of UTF-8");
}

static bool check_key(const BaitballKey *key, NameList *names, Error *error) {
    return add_name(names, key->name, error) && check_texts(key->unit, key->help, error) &&
           ((isfinite(key->value) && key->least <= key->value && key->value <= key->most) ||
            FAIL_INPUT(error, "its default, %g, is not from least (%g) to most (%g); set all three",
                       key->value, key->least, key->most)) &&
           (!key->slider || isfinite(key->most - key->least) ||
            FAIL_INPUT(error, "a slider needs two ends; make least and most finite"));
}

static bool check_keys(const BaitballKey *keys, Error *error) {
    SCOPED NameList names = {0};
    LIST_PUSH(names, "sees");
    bool ok = true;
    FOR_NAMED(BaitballKey, key, keys) {
        ok = ok &&
             (key - keys < MAX_PLUGIN_KEYS ||
              FAIL_INPUT(error, "more than the limit of %d keys; end the list with {0}",
                         MAX_PLUGIN_KEYS)) &&
             (check_key(key, &names, error) || FAIL_WITHIN(error, "key '%.80s': ", key->name));
        if (!ok) {
            break;
        }
    }
    return ok;
}

static bool check_section(NamesInUse *used, const char *name, const BaitballKey *keys,
                          bool has_function, Error *error) {
    return add_name(&used->sections, name, error) &&
           (!used->is_section(name) || FAIL_INPUT(error, "the name is taken; choose another")) &&
           (has_function || FAIL_INPUT(error, "its function is NULL; set it")) &&
           check_keys(keys, error);
}

// A member of the rule that names one of its keys.
static bool check_named_key(const BaitballRule *rule, const char *member, const char *name,
                            bool may_slide, Error *error) {
    const int number = plugin_key_number(rule->keys, name);
    if (number == UNSET) {
        return !name || FAIL_INPUT(error, "its %s, '%.80s', is none of its keys; add that key",
                                   member, name);
    }
    const BaitballKey *key = &rule->keys[number];
    return (key->value >= 0 && key->value <= FURTHEST_SIGHT && (may_slide || !key->slider)) ||
           FAIL_INPUT(error, "key '%s': as its %s, it is from 0 to %g%s", key->name, member,
                      FURTHEST_SIGHT, may_slide ? "" : " m, and can have no slider");
}

static bool check_sight(const BaitballRule *rule, Error *error) {
    return check_named_key(rule, "radius", rule->radius, false, error) &&
           check_named_key(rule, "nearest", rule->nearest, true, error) &&
           check_named_key(rule, "whale_range", rule->whale_range, false, error) &&
           check_named_key(rule, "bubble_range", rule->bubble_range, false, error) &&
           check_named_key(rule, "obstacle_range", rule->obstacle_range, false, error) &&
           (rule->radius || !(rule->nearest || rule->strike) ||
            FAIL_INPUT(error,
                       "its %s chooses among its neighbours, and it has none; set its radius",
                       rule->nearest ? "nearest" : "strike"));
}

static bool check_traits(const char *const *traits, Error *error) {
    for (size_t i = 0; traits && traits[i]; i++) {
        if (i == MAX_TRAITS) {
            return FAIL_INPUT(error, "more than the limit of %d traits; end the list with NULL",
                              MAX_TRAITS);
        }
        if (!is_name(traits[i])) {
            return FAIL_INPUT(error, "trait '%.80s': " NAME_RULE, traits[i]);
        }
    }
    return true;
}

static bool check_field(const BaitballField *field, NamesInUse *used, Error *error) {
    return add_name(&used->columns, field->name, error) &&
           check_texts(field->unit, field->help, error) &&
           (isfinite(field->initial) || FAIL_INPUT(error, "its initial value must be finite"));
}

static bool check_rule(const BaitballRule *rule, NamesInUse *used, Error *error) {
    if (!check_section(used, rule->name, rule->keys, rule->steer || rule->alarm || rule->strike,
                       error) ||
        !check_texts(NULL, rule->help, error) || !check_sight(rule, error) ||
        !check_traits(rule->traits, error)) {
        return false;
    }
    FOR_NAMED(BaitballField, field, rule->fields) {
        if (field - rule->fields == MAX_ANIMAL_FIELDS) {
            return FAIL_INPUT(error, "more than the limit of %d fields; end the list with {0}",
                              MAX_ANIMAL_FIELDS);
        }
        if (!check_field(field, used, error)) {
            return FAIL_WITHIN(error, "field '%.80s': ", field->name);
        }
    }
    return true;
}

static bool check_measure(const BaitballMeasure *measure, NamesInUse *used, Error *error) {
    return check_section(used, measure->name, measure->keys, measure->term, error) &&
           add_name(&used->columns, measure->name, error) &&
           check_texts(measure->unit, measure->help, error);
}

static bool check_tactic(const BaitballTactic *tactic, NamesInUse *used, Error *error) {
    return check_section(used, tactic->name, tactic->keys, tactic->give_orders, error) &&
           (!tactic_find(tactic->name, &(size_t){0}, &(Error){0}) ||
            FAIL_INPUT(error, "the name is taken; choose another")) &&
           check_texts(NULL, tactic->help, error) &&
           (tactic->state_count <= MAX_TACTIC_STATE ||
            FAIL_INPUT(error, "its state_count is past the limit of %d", MAX_TACTIC_STATE));
}

static bool check_items(const BaitballPlugin *plugin, NamesInUse *used, Error *error) {
    FOR_NAMED(BaitballRule, rule, plugin->rules) {
        if (!check_rule(rule, used, error)) {
            return FAIL_WITHIN(error, "rule '%.80s': ", rule->name);
        }
    }
    FOR_NAMED(BaitballMeasure, measure, plugin->measures) {
        if (!check_measure(measure, used, error)) {
            return FAIL_WITHIN(error, "measure '%.80s': ", measure->name);
        }
    }
    FOR_NAMED(BaitballTactic, tactic, plugin->tactics) {
        if (!check_tactic(tactic, used, error)) {
            return FAIL_WITHIN(error, "tactic '%.80s': ", tactic->name);
        }
    }
    return used->sections.count > 0 ||
           FAIL_INPUT(error, "it has no rule, measure or tactic; add one");
}

static bool is_version(const char *text) {
    SCOPED char *name = copy_string(text);
    for (char *dot = name; (dot = strchr(dot, '.'));) {
        *dot = '_';
    }
    return is_name(name);
}

bool plugin_check(const BaitballPlugin *plugin, SectionTest *is_section, Error *error) {
    if (!is_name(or_empty(plugin->name)) || !is_version(or_empty(plugin->version))) {
        return FAIL_INPUT(error, "a plug-in needs a name and a version; " NAME_RULE
                                 ", and a version may have dots too");
    }
    NamesInUse used = {is_section, .columns = columns_in_use()};
    const bool ok = check_items(plugin, &used, error);
    free(used.sections.items);
    free(used.columns.items);
    return ok || FAIL_WITHIN(error, "plug-in %s: ", plugin->name);
}
