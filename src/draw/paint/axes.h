// The rulers round a view of a scene, its scale bar and its colour bar.
#pragma once

#include "draw/paint/pen.h"

typedef struct {
    const char *label;
    double low, high;
} Scale;

typedef struct {
    Rect box;
    Scale x, y;
} Plot;

// Convert between a value and its share of the scale, which is 0 at the low end and 1 at the high.
double scale_share(const Scale *scale, double value);
double scale_value(const Scale *scale, double share);

static inline double plot_x(const Plot *plot, double value) {
    return plot->box.x + plot->box.width * scale_share(&plot->x, value);
}

static inline double plot_y(const Plot *plot, double value) {
    return plot->box.y + plot->box.height * (1 - scale_share(&plot->y, value));
}

// The frame, ticks and labels take 48 points on the left and 32 below.
void plot_axes(cairo_t *pen, const Plot *plot);

// Drawing stays within the box until cairo_restore.
void clip_to(cairo_t *pen, Rect box);

// In the box's lower left corner, in the pen's colour.
void draw_scale_bar(cairo_t *pen, Rect box, double points_per_unit, const char *unit);

// To the right of a box, taking 58 points.
void draw_colour_bar(cairo_t *pen, Rect beside, Ramp ramp, Scale scale);
