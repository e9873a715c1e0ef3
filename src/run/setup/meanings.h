// The unit and the meaning of a run's measures, by name. Nothing here is collective.
#pragma once

#include "base/quantity.h"
#include "run/setup/setup.h"

// From the tables of the run's model. It has no name if none of them declares the measure.
MeasureInfo measure_info(const Setup *setup, const char *name);

// A new reference to summary.json's `measures`: the `unit`, the `meaning` and any `labels` of each
// name in the object `results` that is declared.
json_t *meanings_json(const Setup *setup, json_t *results);

// The same for every measure that the scenario might have, so a name may hold a *. `stored` may be
// NULL; its entries come first, since they cover plug-ins that are not loaded.
json_t *meanings_declared(const Setup *setup, json_t *stored);

// A new reference to what a report needs of a model's measures: these `meanings`, the `time_unit`,
// the `main_measures` and the `individuals`.
json_t *measures_outline(const Drawing *drawing, json_t *meanings);

// It borrows from the object.
typedef struct {
    const char *unit, *text; // empty if the measure is unknown
    const json_t *labels;    // or NULL
} Meaning;

Meaning meaning_of(json_t *meanings, const char *name);

// A value with its unit, or the label that it stands for.
Phrase meaning_value(Meaning meaning, double value);
