#include "view/render/frame.h"

#include "view/render/camera.h"
#include "view/render/heat_map.h"

#define TOP 28.0
#define LEFT 50.0
#define BELOW 36.0
#define DENSITY_SIDE 290.0
#define DENSITY_PITCH (LEFT + DENSITY_SIDE + 62)

enum { DENSITIES_IN_ROW = 3 };

static int count_densities(const Cast *cast) {
    int count = 0;
    while (stage_density(cast->stage, cast->scene, count)) {
        count++;
    }
    return count;
}

// Height over width, of a view from above.
static double aspect_of(const Stage *stage) {
    return stage->follows ? 1 : clamp(stage->ocean.size.y / stage->ocean.size.x, 0.2, 1.5);
}

static double draw_key(cairo_t *pen, double x, Colour colour, const char *name) {
    pen_fill_box(pen, (Rect){x, 10.5, 7, 7}, colour);
    pen_colour(pen, INK);
    return x + 22 + pen_text(pen, x + 10, 14, 0, "%s", name);
}

static void draw_heading(cairo_t *pen, const Cast *cast) {
    const Stage *stage = cast->stage;
    pen_colour(pen, INK);
    pen_text(pen, LEFT, 14, 0, stage->show == SHOW_DENSITIES ? "t = %.5g" : "t = %.5g s",
             cast->scene->time);
    double x = LEFT + 80;
    bool has_escapists = false;
    const ScenePart *part = NULL;
    for (int number = 0; number < 6 && (part = stage_species(stage, cast->scene, number));
         number++) {
        x = draw_key(pen, x,
                     stage->is_hunt && number == 0 ? ramp_colour(RAMP_ALARM, 0)
                                                   : category_colour(number),
                     part_name_in(part, "species/"));
        has_escapists |= part_field(part, "escapist", 1) != NULL;
    }
    x = has_escapists ? draw_key(pen, x, ESCAPIST_COLOUR, "escapists") : x;
    x = stage->is_hunt
            ? draw_key(pen, draw_key(pen, x, BLOWER_COLOUR, "blowers"), HERDER_COLOUR, "herders")
            : x;
    if (cast->total > cast->animals.count) {
        pen_text(pen, x, 14, 0, "%zu of %zu animals are shown", cast->animals.count, cast->total);
    }
}

static void fill_water(cairo_t *pen, Rect box, const Stage *stage, bool is_level) {
    if (stage->show != SHOW_SEA || is_level) {
        pen_fill_box(pen, box, stage->show == SHOW_SEA ? RGB(0x0A2440) : RGB(0xF3F8FB));
        return;
    }
    cairo_pattern_t *water = cairo_pattern_create_linear(0, box.y, 0, box.y + box.height);
    cairo_pattern_add_color_stop_rgb(water, 0, 0.07, 0.25, 0.39);
    cairo_pattern_add_color_stop_rgb(water, 1, 0.02, 0.06, 0.14);
    cairo_set_source(pen, water);
    cairo_paint(pen);
    cairo_pattern_destroy(water);
}

// What is solid is filled: a polygon's inside, and all that is outside a bank.
static void fill_polygons(cairo_t *pen, const Plot *plot, const ScenePart *part) {
    enum { POLYGON = 2, BANK };
    const SceneField *places = part_field(part, "position", AXES);
    pen_colour(pen, colour_faded(OBSTACLE_COLOUR, 0.7));
    cairo_set_fill_rule(pen, CAIRO_FILL_RULE_EVEN_ODD);
    for (size_t row = 0; row < field_rows(places); row++) {
        const double kind = number_in(part, "kind", row);
        if (kind >= POLYGON) {
            cairo_line_to(pen, plot_x(plot, vector_in(places, row).x),
                          plot_y(plot, vector_in(places, row).y));
        }
        if (kind >= POLYGON &&
            (row + 1 == field_rows(places) ||
             number_in(part, "shape", row + 1) != number_in(part, "shape", row))) {
            if (kind == BANK) {
                cairo_rectangle(pen, plot->box.x, plot->box.y, plot->box.width, plot->box.height);
            }
            cairo_fill(pen);
        }
    }
}

static void finish_view(cairo_t *pen, const Camera *camera, const Cast *cast, const char *title) {
    camera_draw(pen, camera, cast);
    pen_colour(pen, cast->stage->show == SHOW_SEA ? PAPER : INK);
    pen_text(pen, camera->box.x + camera->box.width - 6, camera->box.y + camera->box.height - 10, 1,
             "%s", title);
    draw_scale_bar(pen, camera->box, camera->scale, "m");
    cairo_restore(pen);
}

// `upright` is the axis that runs up the page.
static Plot plot_of(const Camera *camera, int upright) {
    const double half_x = camera->box.width / camera->scale / 2;
    const double half_y = camera->box.height / camera->scale / 2;
    return (Plot){camera->box,
                  {"x (m)", camera->target.x - half_x, camera->target.x + half_x},
                  {upright == Y ? "y (m)" : "z (m)", camera->target.at[upright] - half_y,
                   camera->target.at[upright] + half_y}};
}

static double scale_for(const Stage *stage, Rect box) {
    const bool whole = !stage->follows && stage->show != SHOW_BODY;
    return whole ? fmin(box.width / stage->ocean.size.x, box.height / stage->ocean.size.y)
                 : box.width / stage->span;
}

static void draw_from_above(cairo_t *pen, const Cast *cast, Rect box) {
    const Stage *stage = cast->stage;
    const Camera camera = {box, cast->centre, 0, M_PI / 2, scale_for(stage, box), HUGE_VAL};
    const Plot plot = plot_of(&camera, Y);
    const ScenePart *density = stage_density(stage, cast->scene, 0);
    clip_to(pen, box);
    fill_water(pen, box, stage, true);
    if (density) {
        draw_heat_map(pen, &plot, stage, density, RAMP_ALARM, stage->peaks[0]);
    }
    fill_polygons(pen, &plot, scene_part(cast->scene, "obstacles"));
    finish_view(pen, &camera, cast, stage->show == SHOW_POND ? "" : "from above");
    plot_axes(pen, &plot);
}

// Each strip has the colour of the densest place along the line of sight.
static void draw_layer(cairo_t *pen, const Plot *plot, const Cast *cast) {
    const Stage *stage = cast->stage;
    const ScenePart *part = stage_density(stage, cast->scene, 0);
    const double top = plot_y(plot, stage->layer_thickness / 2 - stage->layer_depth);
    const double height = plot_y(plot, -stage->layer_thickness / 2 - stage->layer_depth) - top;
    cairo_set_antialias(pen, CAIRO_ANTIALIAS_NONE);
    for (int strip = 0; strip < (int)plot->box.width; strip++) {
        const double x = scale_value(&plot->x, (strip + 0.5) / plot->box.width);
        double rho = 0;
        for (size_t row = 0; row < part->ny; row++) {
            rho = fmax(rho,
                       stage_rho_at(stage, part,
                                    vec3(x, stage_grid_place(stage, part, row * part->nx).y, 0)));
        }
        pen_fill_box(pen, (Rect){plot->box.x + strip, top, 1, height},
                     layer_colour(rho / stage->peaks[0]));
    }
    cairo_set_antialias(pen, CAIRO_ANTIALIAS_DEFAULT);
}

static void draw_from_the_side(cairo_t *pen, const Cast *cast, Rect box) {
    const Stage *stage = cast->stage;
    const bool whole = !stage->follows && stage->show == SHOW_SEA;
    const double scale =
        whole ? fmin(box.width / stage->ocean.size.x, box.height / stage->ocean.size.z)
              : box.width / stage->span;
    Camera camera = {box, cast->centre, 0, 0, scale, HUGE_VAL};
    if (stage->is_hunt && stage->follows) { // the surface stays in sight, unless the prey would not
        camera.target.z =
            fmin(-0.46 * box.height / scale, cast->centre.z + 0.3 * box.height / scale);
    }
    const Plot plot = plot_of(&camera, Z);
    clip_to(pen, box);
    fill_water(pen, box, stage, false);
    if (stage->show == SHOW_SEA && !stage->ocean.periodic[Z]) {
        pen_fill_box(pen, (Rect){box.x, box.y, box.width, fmax(plot_y(&plot, 0) - box.y, 0)},
                     RGB(0xD9E8F2));
        pen_fill_box(pen, (Rect){box.x, plot_y(&plot, -stage->ocean.size.z), box.width, box.height},
                     RGB(0x3B342C));
    }
    if (stage_density(stage, cast->scene, 0)) {
        draw_layer(pen, &plot, cast);
    }
    finish_view(pen, &camera, cast, "from the side");
    plot_axes(pen, &plot);
}

static void draw_in_perspective(cairo_t *pen, const Cast *cast, Rect box) {
    const Stage *stage = cast->stage;
    const double zoom = stage->follows ? 1.3 : stage->show == SHOW_BODY ? 1.1 : 0.62;
    const Camera camera = {
        box, cast->centre, 0.6, 0.38, zoom * box.width / stage->span, 2 * stage->span, true, true};
    clip_to(pen, box);
    fill_water(pen, box, stage, false);
    finish_view(pen, &camera, cast,
                cast->bubbles.count > 0 ? "the near side of the net is cut away"
                                        : "in perspective");
}

static void draw_in_depth(cairo_t *pen, const void *subject) {
    const Cast *cast = subject;
    const Stage *stage = cast->stage;
    const bool is_body = stage->show == SHOW_BODY;
    const Rect large = {LEFT + 270, TOP, 470, is_body ? 330 : 460};
    draw_heading(pen, cast);
    draw_from_above(pen, cast, (Rect){LEFT, TOP, 255, is_body ? 175 : 255});
    draw_from_the_side(pen, cast,
                       (Rect){LEFT, TOP + (is_body ? 215 : 295), 255, is_body ? 115 : 165});
    draw_in_perspective(pen, cast, large);
    if (stage->is_hunt) {
        const bool of_density = !isnan(stage->layer_depth);
        draw_colour_bar(pen, large, RAMP_ALARM,
                        (Scale){of_density ? "prey (kg/m²)" : "alarm", 0,
                                of_density ? fmax(stage->peaks[0], 1e-300) : 1});
    }
}

static void draw_pond(cairo_t *pen, const void *subject) {
    const Cast *cast = subject;
    draw_heading(pen, cast);
    draw_from_above(pen, cast, (Rect){LEFT, TOP, 520, 520 * aspect_of(cast->stage)});
}

// Each has its own scale of colour, which is the same through the run unless it has faded from
// sight.
static void draw_densities(cairo_t *pen, const void *subject) {
    const Cast *cast = subject;
    const Stage *stage = cast->stage;
    const Vec3 half = vec3_scale(stage->ocean.size, 0.5);
    const double height = DENSITY_SIDE * aspect_of(stage);
    draw_heading(pen, cast);
    for (int number = 0; number < count_densities(cast); number++) {
        const ScenePart *part = stage_density(stage, cast->scene, number);
        const int row = number / DENSITIES_IN_ROW;
        const Plot plot = {{LEFT + DENSITY_PITCH * (number % DENSITIES_IN_ROW),
                            TOP + (height + BELOW + 10) * row, DENSITY_SIDE, height},
                           {"x", -half.x, half.x},
                           {"y", -half.y, half.y}};
        double peak = 1e-300;
        for (size_t point = 0; point < part->nx * part->ny; point++) {
            peak = fmax(peak, number_in(part, "rho", point));
        }
        peak = peak < stage->peaks[number] / 4 ? 2 * peak : fmax(peak, stage->peaks[number]);
        draw_heat_map(pen, &plot, stage, part, density_ramp(number), peak);
        plot_axes(pen, &plot);
        draw_colour_bar(pen, plot.box, density_ramp(number), (Scale){"density", 0, peak});
        pen_text(pen, plot.box.x + plot.box.width, plot.box.y - 8, 1, "%s",
                 part_name_in(part, "density/"));
    }
}

Picture frame_of(const Cast *cast) {
    const Stage *stage = cast->stage;
    if (stage->show == SHOW_POND) {
        return (Picture){LEFT + 535, TOP + 520 * aspect_of(stage) + BELOW, draw_pond, cast};
    }
    if (stage->show == SHOW_DENSITIES) {
        const double count = fmax(count_densities(cast), 1);
        return (Picture){DENSITY_PITCH * fmin(count, DENSITIES_IN_ROW),
                         TOP - 10 +
                             (DENSITY_SIDE * aspect_of(stage) + BELOW + 10) *
                                 ceil(count / DENSITIES_IN_ROW),
                         draw_densities, cast};
    }
    return (Picture){LEFT + (stage->is_hunt ? 796 : 750),
                     TOP + (stage->show == SHOW_BODY ? 330 : 460) + BELOW, draw_in_depth, cast};
}
