#include "run/setup/meanings.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

// What follows "NAME." if the scenario has a [type.NAME]; otherwise NULL.
static const char *after_section(const Scenario *scenario, const char *type, const char *name) {
    const size_t length = strcspn(name, ".");
    for (size_t i = 0; name[length] && i < scenario->count; i++) {
        const Section *section = &scenario->items[i];
        if (strcmp(section->type->name, type) == 0 && strlen(section->name) == length &&
            strncmp(section->name, name, length) == 0) {
            return name + length + 1;
        }
    }
    return NULL;
}

MeasureInfo measure_info(const Setup *setup, const char *name) {
    MeasureInfo info = {0};
    for (const MeasureTable *const *table = setup->model->measures; *table && !info.name; table++) {
        const char *type = (*table)->section;
        const char *own = type ? after_section(&setup->scenario, type, name) : NULL;
        if (own || !type) {
            info = measure_table_find(*table, own ? own : name);
        }
    }
    return info;
}

static json_t *meaning_json(const MeasureInfo *info) {
    json_t *meaning = json_pack("{s:s, s:s}", "unit", info->unit, "meaning", info->meaning);
    if (info->labels) {
        json_t *labels = json_array();
        for (const char *const *label = info->labels; *label; label++) {
            json_array_append_new(labels, json_string(*label));
        }
        json_object_set_new(meaning, "labels", labels);
    }
    return meaning;
}

json_t *meanings_json(const Setup *setup, json_t *results) {
    json_t *meanings = json_object();
    for (void *at = json_object_iter(results); at; at = json_object_iter_next(results, at)) {
        const MeasureInfo info = measure_info(setup, json_object_iter_key(at));
        if (info.name) {
            json_object_set_new(meanings, json_object_iter_key(at), meaning_json(&info));
        }
    }
    return meanings;
}

static void add_table(json_t *meanings, const MeasureTable *table, const char *group) {
    for (size_t i = 0; measure_table_at(table, i).name; i++) {
        const MeasureInfo info = measure_table_at(table, i);
        SCOPED char *name = format_string("%s%s%s", group, *group ? "." : "", info.name);
        if (!json_object_get(meanings, name)) {
            json_object_set_new(meanings, name, meaning_json(&info));
        }
    }
}

json_t *meanings_declared(const Setup *setup, json_t *stored) {
    json_t *meanings = json_object();
    json_object_update(meanings, stored);
    for (const MeasureTable *const *table = setup->model->measures; *table; table++) {
        if (!(*table)->section) {
            add_table(meanings, *table, "");
        }
        for (size_t i = 0; (*table)->section && i < setup->scenario.count; i++) {
            const Section *section = &setup->scenario.items[i];
            if (strcmp(section->type->name, (*table)->section) == 0) {
                add_table(meanings, *table, section->name);
            }
        }
    }
    return meanings;
}

json_t *measures_outline(const Drawing *drawing, json_t *meanings) {
    const Individuals *individuals = drawing->individuals;
    return json_pack("{s:O, s:s, s:s, s:o?}", "meanings", meanings, "time_unit",
                     drawing_time_unit(drawing), "main_measures",
                     drawing->main_measures ? drawing->main_measures : "", "individuals",
                     individuals ? json_pack("{s:s, s:s}", "member", individuals->member, "title",
                                             individuals->title)
                                 : NULL);
}

static const char *string_in(const json_t *object, const char *name) {
    const char *string = json_string_value(json_object_get(object, name));
    return string ? string : "";
}

Meaning meaning_of(json_t *meanings, const char *name) {
    const json_t *found = json_object_get(meanings, name);
    for (void *at = json_object_iter(meanings); at && !found;
         at = json_object_iter_next(meanings, at)) {
        found = fnmatch(json_object_iter_key(at), name, 0) == 0 ? json_object_iter_value(at) : NULL;
    }
    return (Meaning){string_in(found, "unit"), string_in(found, "meaning"),
                     json_object_get(found, "labels")};
}

Phrase meaning_value(Meaning meaning, double value) {
    const bool is_code = value >= 0 && value < (double)json_array_size(meaning.labels);
    const char *label =
        is_code ? json_string_value(json_array_get(meaning.labels, (size_t)value)) : NULL;
    Phrase phrase = readable_quantity(value, meaning.unit);
    if (label) {
        snprintf(phrase.chars, sizeof phrase.chars, "%s", label);
    }
    return phrase;
}
