// Named numbers: a row of metrics.csv, or an object in summary.json.
#pragma once

#include <jansson.h>

#include "base/memory.h"
#include "parallel/team.h"
#include "store/tables/measure_info.h"

typedef struct {
    char name[80]; // letters, digits and _ - . only, so that CSV needs no quotes
    double value;
    bool whole;
    bool unknown; // so far; it is then 0 in metrics.csv, and is no result
} Measure;

// Zero-initialise; free its `items`.
typedef LIST(Measure) Measures;

// The name is `group.name`, or `name` alone if the group is empty. One of the model's
// MeasureTables must declare it.
void measures_add(Measures *measures, const char *group, const char *name, double value);
void measures_add_count(Measures *measures, const char *group, const char *name, int64_t count);

// NULL if there is none of that name.
const Measure *measures_find(const Measures *measures, const char *name);

// Each appends a line. The first column is the time. A row has the columns that `header` names,
// so that a file stays whole whatever is measured later.
void measures_csv_header(const Measures *measures, Text *out);
void measures_csv_row(const Measures *measures, const char *header, double time, Text *out);

// The known measures as a JSON object, which the caller must json_decref.
json_t *measures_json(const Measures *measures);

// Collective. A JSON object with a count's value on rank 0, and its mean and maximum over the
// ranks. The caller must json_decref it.
json_t *spread_over_ranks(const Team *team, int64_t count);
