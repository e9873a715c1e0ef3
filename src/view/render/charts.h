// The figures of a run's report, and the grid of panels that all figures use.
#pragma once

#include "view/render/axes.h"
#include "view/render/report.h"
#include "view/render/table.h"

enum { PANELS_IN_ROW = 4 };

Rect panel_box(size_t index);
Picture picture_of_panels(size_t count, void (*draw)(cairo_t *, const void *), const void *subject);

// Over a column's values, or its labels.
Scale scale_of(const Quantity *series, bool logarithmic);

void chart_measures(Page *report, const Tabulation *metrics, const char *time_label);
void chart_timeline(Page *report, const Tabulation *events, double end);

// From a summary's phase_seconds.
void chart_phases(Page *report, json_t *phases);
