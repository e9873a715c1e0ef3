// Draws a cast as it is seen from one side, from far to near.
#pragma once

#include "view/render/canvas.h"
#include "view/stage/cast.h"

typedef struct {
    Rect box;
    Vec3 target;       // in the middle of the box
    double turn, tilt; // radians round from -y, and up from the level
    double scale;      // points per metre, at the target
    double distance;   // m; infinite for no perspective
    bool cuts_away;    // the bubbles on the near side
    bool shows_sheet;
} Camera;

// x and y on the page, and z the distance towards the viewer.
Vec3 camera_project(const Camera *camera, Vec3 place);

void camera_draw(cairo_t *pen, const Camera *camera, const Cast *cast);
