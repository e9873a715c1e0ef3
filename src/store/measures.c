#include "store/measures.h"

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
        text_add(out, ",%s", measures->items[i].name);
    }
    text_add(out, "\n");
}

void measures_csv_row(const Measures *measures, double time, Text *out) {
    text_add(out, "%.12g", time);
    for (size_t i = 0; i < measures->count; i++) {
        text_add(out, ",%s", exact_number(measures->items[i].value).chars);
    }
    text_add(out, "\n");
}

json_t *measures_json(const Measures *measures) {
    json_t *object = json_object();
    for (size_t i = 0; i < measures->count; i++) {
        const Measure *measure = &measures->items[i];
        json_object_set_new(object, measure->name,
                            measure->whole ? json_integer((json_int_t)measure->value)
                                           : json_real(measure->value));
    }
    return object;
}
