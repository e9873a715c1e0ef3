// The furniture of a plot: axes, scale bars and colour bars.
#pragma once

#include "view/render/canvas.h"

typedef struct {
    const char *label;
    double low, high;
    bool logarithmic;
    char *const *names; // if set, of the whole numbers from 0, which take the place of ticks
    size_t name_count;
    bool bare; // no ticks
} Scale;

typedef struct {
    Rect box;
    Scale x, y;
} Plot;

// With a little room beyond both ends, which may be equal.
Scale scale_over(const char *label, double low, double high, bool logarithmic);

// From 0 at its low end to 1 at its high one, and back.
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
