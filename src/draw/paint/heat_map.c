// Paints a grid as a repeating image, and draws arrows over it.
#include "draw/paint/frame.h"

enum { ARROWS_ACROSS = 22, SHADES = 256 };

// A pixel for each point, with premultiplied alpha as Cairo requires.
static cairo_surface_t *image_of(const GridField *grid, Ramp ramp, double peak, bool translucent) {
    uint32_t shades[SHADES];
    for (int i = 0; i < SHADES; i++) {
        const double opacity = translucent ? fmin(2.5 * i / (SHADES - 1), 1) : 1;
        const Colour colour =
            colour_faded(colour_shaded(ramp_colour(ramp, i / (SHADES - 1.0)), opacity), opacity);
        shades[i] = (uint32_t)colour.alpha << 24 | (uint32_t)colour.red << 16 |
                    (uint32_t)colour.green << 8 | colour.blue;
    }
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)grid->nx, (int)grid->ny);
    uint32_t *pixels = (void *)cairo_image_surface_get_data(image);
    for (size_t point = 0; point < grid->nx * grid->ny; point++) {
        pixels[point] =
            shades[lround((SHADES - 1) * clamp(field_number(grid->scalar, point) / peak, 0, 1))];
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

// An arrow is the flux over the scalar, which is the mean heading. It is as long as the spacing of
// the arrows where all headings agree.
static void draw_arrows(cairo_t *pen, const Plot *plot, const Framing *framing,
                        const GridField *grid, double peak) {
    const double cell = plot_x(plot, framing->ocean.size.x / (double)grid->nx) - plot_x(plot, 0);
    const size_t stride = (size_t)clamp(round(plot->box.width / ARROWS_ACROSS / cell), 1, 1e4);
    const Vec3 centre = vec3(scale_value(&plot->x, 0.5), scale_value(&plot->y, 0.5), 0);
    for (size_t point = 0; point < grid->nx * grid->ny; point++) {
        const double value = field_number(grid->scalar, point);
        const Vec3 heading = vec3_scale(field_vector(grid->flux, point), 1 / value);
        if (point % grid->nx % stride == 0 && point / grid->nx % stride == 0 &&
            value > 0.04 * peak && vec3_length(heading) > 0.08) {
            const Vec3 position = vec3_add(
                centre, ocean_offset(&framing->ocean, centre, grid_field_position(grid, point)));
            pen_colour(pen, (value > 0.5 * peak) != framing->grids.in_layer ? PAPER : INK);
            draw_arrow(pen, plot_x(plot, position.x), plot_y(plot, position.y),
                       vec3_scale(vec3(heading.x, -heading.y, 0), cell * (double)stride));
        }
    }
}

void draw_heat_map(cairo_t *pen, const Plot *plot, const Framing *framing, const GridField *grid,
                   Ramp ramp, double peak) {
    const Vec3 size = framing->ocean.size;
    cairo_surface_t *image = image_of(grid, ramp, peak, framing->grids.in_layer);
    clip_to(pen, plot->box);
    cairo_translate(pen, plot_x(plot, -size.x / 2), plot_y(plot, -size.y / 2));
    cairo_scale(pen, (plot_x(plot, size.x) - plot_x(plot, 0)) / (double)grid->nx,
                (plot_y(plot, size.y) - plot_y(plot, 0)) / (double)grid->ny);
    cairo_set_source_surface(pen, image, -0.5, -0.5);
    cairo_pattern_set_extend(cairo_get_source(pen), CAIRO_EXTEND_REPEAT);
    cairo_paint(pen);
    cairo_restore(pen);
    cairo_surface_destroy(image);
    clip_to(pen, plot->box);
    draw_arrows(pen, plot, framing, grid, peak);
    cairo_restore(pen);
}
