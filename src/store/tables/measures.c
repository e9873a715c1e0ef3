#include "store/tables/measures.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void measures_add(Measures *measures, const char *group, const char *name, double value) {
    Measure measure = {.value = value};
    snprintf(measure.name, sizeof measure.name, "%s%s%s", group, *group ? "." : "", name);
    INVARIANT(isfinite(value));
    LIST_PUSH(*measures, measure);
}

void measures_add_count(Measures *measures, const char *group, const char *name, int64_t count) {
    measures_add(measures, group, name, (double)count);
    measures->items[measures->count - 1].whole = true;
}

const Measure *measures_find(const Measures *measures, const char *name) {
    for (size_t i = 0; i < measures->count; i++) {
        if (strcmp(measures->items[i].name, name) == 0) {
            return &measures->items[i];
        }
    }
    return NULL;
}

void measures_csv_header(const Measures *measures, Text *out) {
    text_add(out, "time");
    for (size_t i = 0; i < measures->count; i++) {
        // A spreadsheet takes a leading minus for a formula, unless an apostrophe comes first.
        const char *name = measures->items[i].name;
        text_add(out, *name == '-' ? ",'%s" : ",%s", name);
    }
    text_add(out, "\n");
}

void measures_csv_row(const Measures *measures, const char *header, double time, Text *out) {
    text_add(out, "%.12g", time);
    size_t column = 0;
    for (const char *comma = strchr(header, ','); comma; comma = strchr(comma + 1, ','), column++) {
        char name[sizeof measures->items->name];
        const char *cell = comma + 1 + (comma[1] == '\'');
        snprintf(name, sizeof name, "%.*s", (int)strcspn(cell, ",\n"), cell);
        const bool in_place =
            column < measures->count && strcmp(measures->items[column].name, name) == 0;
        const Measure *measure =
            in_place ? &measures->items[column] : measures_find(measures, name);
        text_add(out, ",%s", measure ? exact_number(measure->value).chars : "");
    }
    text_add(out, "\n");
}

json_t *measures_json(const Measures *measures) {
    json_t *object = json_object();
    FOR_EACH(const Measure, measure, *measures) {
        if (!measure->unknown) {
            json_object_set_new(object, measure->name,
                                measure->whole ? json_integer((json_int_t)measure->value)
                                               : json_real(measure->value));
        }
    }
    return object;
}

json_t *spread_over_ranks(const Team *team, int64_t count) {
    int64_t first = count;
    team_broadcast(team, &first, sizeof first);
    const double mean = (double)team_reduce_one(team, REDUCE_SUM, count) / team_size(team);
    return json_pack("{s:I, s:f, s:I}", "rank_0", (json_int_t)first, "mean", mean, "most",
                     (json_int_t)team_reduce_one(team, REDUCE_MAX, count));
}
