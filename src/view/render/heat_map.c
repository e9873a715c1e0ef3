#include "view/render/heat_map.h"

enum { ARROWS_ACROSS = 22, SHADES = 256 };

// Its pixels hold their colour times their opacity, as Cairo wants.
static cairo_surface_t *image_of(const ScenePart *part, Ramp ramp, double peak, bool translucent) {
    uint32_t shades[SHADES];
    for (int i = 0; i < SHADES; i++) {
        const double opacity = translucent ? fmin(2.5 * i / (SHADES - 1), 1) : 1;
        const Colour colour =
            colour_faded(colour_shaded(ramp_colour(ramp, i / (SHADES - 1.0)), opacity), opacity);
        shades[i] = (uint32_t)colour.alpha << 24 | (uint32_t)colour.red << 16 |
                    (uint32_t)colour.green << 8 | colour.blue;
    }
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)part->nx, (int)part->ny);
    uint32_t *pixels = (void *)cairo_image_surface_get_data(image);
    for (size_t point = 0; point < part->nx * part->ny; point++) {
        pixels[point] =
            shades[lround((SHADES - 1) * clamp(number_in(part, "rho", point) / peak, 0, 1))];
    }
    cairo_surface_mark_dirty(image);
    return image;
}

static void draw_arrow(cairo_t *pen, double x, double y, Vec3 arrow) {
    const Vec3 tip = vec3(x + arrow.x / 2, y + arrow.y / 2, 0);
    cairo_move_to(pen, x - arrow.x / 2, y - arrow.y / 2);
    cairo_line_to(pen, tip.x, tip.y);
    cairo_move_to(pen, tip.x - 0.35 * arrow.x - 0.2 * arrow.y,
                  tip.y - 0.35 * arrow.y + 0.2 * arrow.x);
    cairo_line_to(pen, tip.x, tip.y);
    cairo_line_to(pen, tip.x - 0.35 * arrow.x + 0.2 * arrow.y,
                  tip.y - 0.35 * arrow.y - 0.2 * arrow.x);
    cairo_stroke(pen);
}

// An arrow is the mean heading, and fills its cell if all there head alike.
static void draw_arrows(cairo_t *pen, const Plot *plot, const Stage *stage, const ScenePart *part,
                        double peak) {
    const SceneField *flux = part_field(part, "flux", AXES);
    const double cell = plot_x(plot, stage->ocean.size.x / (double)part->nx) - plot_x(plot, 0);
    const size_t stride = (size_t)clamp(round(plot->box.width / ARROWS_ACROSS / cell), 1, 1e4);
    const Vec3 centre = vec3(scale_value(&plot->x, 0.5), scale_value(&plot->y, 0.5), 0);
    for (size_t point = 0; point < part->nx * part->ny; point++) {
        const double rho = number_in(part, "rho", point);
        const Vec3 heading = vec3_scale(vector_in(flux, point), 1 / rho);
        if (point % part->nx % stride == 0 && point / part->nx % stride == 0 && rho > 0.04 * peak &&
            vec3_length(heading) > 0.08) {
            const Vec3 place = vec3_add(
                centre, ocean_offset(&stage->ocean, centre, stage_grid_place(stage, part, point)));
            pen_colour(pen, (rho > 0.5 * peak) == isnan(stage->layer_depth) ? PAPER : INK);
            draw_arrow(pen, plot_x(plot, place.x), plot_y(plot, place.y),
                       vec3_scale(vec3(heading.x, -heading.y, 0), cell * (double)stride));
        }
    }
}

void draw_heat_map(cairo_t *pen, const Plot *plot, const Stage *stage, const ScenePart *part,
                   Ramp ramp, double peak) {
    const Vec3 size = stage->ocean.size;
    cairo_surface_t *image = image_of(part, ramp, peak, !isnan(stage->layer_depth));
    clip_to(pen, plot->box);
    cairo_translate(pen, plot_x(plot, -size.x / 2), plot_y(plot, -size.y / 2));
    cairo_scale(pen, (plot_x(plot, size.x) - plot_x(plot, 0)) / (double)part->nx,
                (plot_y(plot, size.y) - plot_y(plot, 0)) / (double)part->ny);
    cairo_set_source_surface(pen, image, -0.5, -0.5);
    cairo_pattern_set_extend(cairo_get_source(pen), CAIRO_EXTEND_REPEAT);
    cairo_paint(pen);
    cairo_restore(pen);
    cairo_surface_destroy(image);
    clip_to(pen, plot->box);
    draw_arrows(pen, plot, stage, part, peak);
    cairo_restore(pen);
}
