// The picture of one scene, in the layout that its framing asks for.
#pragma once

#include "draw/display_list.h"
#include "view/render/axes.h"
#include "view/render/canvas.h"

// It borrows the list. Every frame of a run has the same size.
Picture frame_of(const DisplayList *list);

// Projects a display list onto the page and draws it from far to near (the painter's algorithm).
typedef struct {
    Rect box;
    Vec3 target;               // in the middle of the box
    double azimuth, elevation; // radians, from -y and from the horizontal
    double scale;              // points per metre, at the target
    double distance;           // m; infinite for no perspective
    bool cuts_away;            // the spheres on the near side
    bool shows_grids;
} Camera;

void camera_draw(cairo_t *pen, const Camera *camera, const DisplayList *list);

// A grid from above: its scalar as colour, and its flux as arrows.
// The ramp runs from 0 to `peak`. A grid in a layer is translucent, to let the water show.
void draw_heat_map(cairo_t *pen, const Plot *plot, const Framing *framing, const GridField *grid,
                   Ramp ramp, double peak);
