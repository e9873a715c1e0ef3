#include "input/conditions.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

// Over all the cases of a sweep. `and` takes the least of two, and `or` the greatest.
typedef enum { NEVER, SOMETIMES, ALWAYS } Truth;

typedef struct {
    const Scenario *scenario;
    Variation variation;
    bool doubts_overrides; // as if their keys could have any value
} ConditionScope;

static const Key *key_named(const Section *section, const char *name, size_t length) {
    FOR_KEYS(key, section->keys) {
        if (strlen(key->name) == length && strncmp(key->name, name, length) == 0) {
            return key;
        }
    }
    return NULL;
}

static const Entry *entry_of(const Section *section, const Key *key) {
    return section->given[key - section->keys.items];
}

// A resolved input writes out every key, and so gives values to those that were left to `auto`.
// One from an earlier release lacks the newer keys, but has more than anyone types.
static bool may_be_worked_out(const Section *section, const Key *key) {
    enum { MOST_TYPED = 50 };
    size_t given = 0;
    for (size_t i = 0; i < section->keys.count; i++) {
        given += section->given[i] != NULL;
    }
    const Entry *entry = entry_of(section, key);
    return strcmp(key->fallback, "auto") == 0 && entry && entry->line &&
           (given == section->keys.count || given > MOST_TYPED);
}

static const VariedKey *varied_as(Variation variation, const Section *section, const Key *key) {
    const size_t length = strlen(section->heading);
    for (size_t i = 0; i < variation.varied_count; i++) {
        const char *name = variation.varied[i].name;
        if (strncmp(name, section->heading, length) == 0 && name[length] == '.' &&
            strcmp(name + length + 1, key->name) == 0) {
            return &variation.varied[i];
        }
    }
    return NULL;
}

// `test` is what follows the key in a condition.
static bool passes(const char *value, const char *test) {
    if (strncmp(test, " has ", 5) == 0) {
        size_t numbers = 1;
        for (const char *space = strchr(value, ' '); space; space = strchr(space + 1, ' ')) {
            numbers += space[1] != ' ';
        }
        return numbers == strtoul(test + 5, NULL, 10);
    }
    const char *list = *test ? test + strlen(" = ") : "none/auto/0/off";
    bool listed = false;
    for (size_t length = 0; *list && !listed; list += length + (list[length] == '/')) {
        length = strcspn(list, "/");
        listed = strlen(value) == length && strncasecmp(value, list, length) == 0;
    }
    return listed == (*test != '\0');
}

static Truth truth_of_key(ConditionScope scope, const Section *section, const char *clause) {
    const size_t length = strcspn(clause, " ");
    const Key *key = key_named(section, clause, length);
    const VariedKey *varied = key ? varied_as(scope.variation, section, key) : NULL;
    if (!key || (key->control && scope.variation.adjustable) ||
        (!clause[length] && may_be_worked_out(section, key))) {
        return SOMETIMES;
    }
    if (varied) {
        size_t count = 0;
        for (size_t i = 0; i < varied->count; i++) {
            count += passes(varied->values[i], clause + length);
        }
        return varied->count == 0 || (count > 0 && count < varied->count) ? SOMETIMES
               : count == 0                                               ? NEVER
                                                                          : ALWAYS;
    }
    const Entry *entry = entry_of(section, key);
    if (entry && !entry->line && scope.doubts_overrides) {
        return SOMETIMES;
    }
    Text value = {0};
    if (entry && strcasecmp(entry->value, key->fallback) != 0) {
        key_format(key, section->values, &value);
    }
    const bool holds = passes(value.length ? value.chars : key->fallback, clause + length);
    text_release(&value);
    return holds ? ALWAYS : NEVER;
}

static Truth truth_of_clause(ConditionScope scope, const Section *own, const char *clause) {
    const bool is_heading = *clause == '[';
    const size_t length = strcspn(clause + is_heading, "]. ");
    if (!is_heading && clause[length] != '.') {
        return truth_of_key(scope, own, clause);
    }
    Truth most = NEVER;
    for (size_t i = 0; i < scope.scenario->count; i++) {
        const Section *section = &scope.scenario->items[i];
        const char *type = section->type->name;
        if (strlen(type) == length && strncmp(type, clause + is_heading, length) == 0) {
            const Truth truth =
                is_heading ? ALWAYS : truth_of_key(scope, section, clause + length + 1);
            most = truth > most ? truth : most;
        }
    }
    return most;
}

// Cuts off what comes before the next `word`, in place.
static char *cut_at(char **rest, const char *word) {
    char *first = *rest;
    char *found = strstr(first, word);
    *rest = found ? found + strlen(word) : NULL;
    if (found) {
        *found = '\0';
    }
    return first;
}

static bool can_hold(ConditionScope scope, const Section *section, const char *condition) {
    char *copy = copy_string(condition);
    bool can = false;
    for (char *choices = copy; choices && !can;) {
        can = true;
        for (char *parts = cut_at(&choices, " or "); parts && can;) {
            const char *clause = cut_at(&parts, " and ");
            const bool denied = strncmp(clause, "no ", 3) == 0;
            can = truth_of_clause(scope, section, clause + (denied ? 3 : 0)) !=
                  (denied ? ALWAYS : NEVER);
        }
    }
    free(copy);
    return can;
}

static bool is_at_default(const Section *section, const Key *key) {
    void *defaults = allocate(1, section->keys.size);
    Text usual = {0};
    Text given = {0};
    INVARIANT(key_parse(key, key->fallback, "", defaults, &(Error){0}));
    key_format(key, defaults, &usual);
    key_format(key, section->values, &given);
    const bool same = strcmp(text_string(&usual), text_string(&given)) == 0 ||
                      strcasecmp(entry_of(section, key)->value, key->fallback) == 0;
    key_release(key, defaults);
    free(defaults);
    text_release(&usual);
    text_release(&given);
    return same;
}

void warn_of_idle_key(const Section *section, const char *key, const char *cure, Text *warnings) {
    const Key *known = key_named(section, key, strlen(key));
    INVARIANT(known);
    if (entry_of(section, known) && !is_at_default(section, known) &&
        !may_be_worked_out(section, known)) {
        Error place;
        error_set(&place, STATUS_OK, "it has no effect; remove it, or %s", cure);
        section_blame(section, key, &place);
        text_add(warnings, "%s\n", place.message);
    }
}

// The keys from `first` up to `end` that a name in a condition stands for.
static void find_keys(const Section *section, const char *name, const Key **first,
                      const Key **end) {
    const size_t length = strcspn(name, "+,");
    const Key *key = key_named(section, name, length);
    *first = key;
    *end = key ? key + 1 : NULL;
    if (key && name[length] == '+') {
        *first = section->keys.items;
        *end = *first + section->type->key_count;
        for (size_t group = 0; key >= *end; group++) {
            *first = *end;
            *end += section->type->group(group)->key_count;
        }
    }
}

// An override may well leave some of the file's own keys idle, and that is no slip.
static void warn_of_section(ConditionScope scope, const Section *section,
                            const KeyCondition *condition, bool *warned, Text *warnings) {
    scope.doubts_overrides = true;
    const bool by_override = can_hold(scope, section, condition->needs);
    for (const char *name = condition->keys; name; name = item_of_list(name, 1)) {
        const Key *key = NULL;
        const Key *end = NULL;
        for (find_keys(section, name, &key, &end); key != end; key++) {
            const VariedKey *varied = varied_as(scope.variation, section, key);
            const Entry *entry = entry_of(section, key);
            bool *done = &warned[key - section->keys.items];
            if (varied && !*done) {
                text_add(warnings, "%s:%d: %s: varying it has no effect; remove it, or %s\n",
                         varied->origin.path, varied->origin.line, varied->name, condition->cure);
            } else if (!*done && !(by_override && entry && entry->line)) {
                warn_of_idle_key(section, key->name, condition->cure, warnings);
            }
            *done = true;
        }
    }
}

void warn_of_idle_keys_in(const Scenario *scenario, const KeyCondition *conditions,
                          Variation variation, Text *warnings) {
    const ConditionScope scope = {scenario, variation};
    for (size_t i = 0; i < scenario->count; i++) {
        const Section *section = &scenario->items[i];
        bool *warned = allocate(section->keys.count, sizeof *warned);
        for (const KeyCondition *condition = conditions; condition->type; condition++) {
            if (strcmp(condition->type, section->type->name) == 0 &&
                !can_hold(scope, section, condition->needs)) {
                warn_of_section(scope, section, condition, warned, warnings);
            }
        }
        free(warned);
    }
}
