// What the charts of runs and sweeps share, the chart of a run's timings, and a sweep's charts.
#pragma once

#include "base/quantity.h"
#include "store/csv_table.h"
#include "view/render/axes.h"
#include "view/render/report.h"

enum { PANELS_IN_ROW = 4 };

Rect panel_box(size_t index);
Picture picture_of_panels(size_t count, void (*draw)(cairo_t *, const void *), const void *subject);

// "name (unit)", or the name alone.
Phrase axis_label(const char *name, const char *unit);

// A scale that spans a column's values, or has a tick for each of its labels.
Scale scale_of(const CsvSeries *series, const char *label, bool logarithmic);

// Along the top of a picture. Returns where the next begins.
double draw_legend_entry(cairo_t *pen, double x, int category, const char *label);

// A bar chart of a summary's phase_seconds.
void chart_phases(HtmlReport *report, json_t *phases);

// A sweep's result against each axis, with the cases, and means with their 95% intervals. Then a
// heat map over the two axes that explain the most.
void chart_responses(HtmlReport *report, const CsvTable *results, const SweepOutline *outline,
                     const CsvSeries *result);

// Judges a sweep's fit to an import. It adds nothing unless the report's folder has a judged fit.
void report_fit(HtmlReport *report);
