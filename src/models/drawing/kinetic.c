// Draws the kinetic model: a heat map of each density, in a periodic box without units.
#include "kinetic/problem/keys.h"
#include "models/drawing/drawings.h"

const GridStyle density_grids = {&density_section, "rho", "flux", "density"};

static void describe(Framing *framing) {
    const Numbers *size =
        section_value(scenario_next(framing->scenario, &box_section, NULL), "size");
    framing->layout = LAYOUT_GRIDS;
    framing->ocean = (Ocean){2, size->values, {true, true}};
    framing->grids = density_grids;
}

const Drawing kinetic_drawing = {describe, .is_dimensionless = true,
                                 .main_measures = "*.polarisation,*.spread,*.rotation"};
