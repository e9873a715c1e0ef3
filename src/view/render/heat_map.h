// A density from above, with arrows for its flux.
#pragma once

#include "view/render/axes.h"
#include "view/stage/cast.h"

// Its colour runs to `peak`. In a layer it is translucent, for dark water.
void draw_heat_map(cairo_t *pen, const Plot *plot, const Stage *stage, const ScenePart *part,
                   Ramp ramp, double peak);
