#include "view/render/sections.h"

#include <stdlib.h>

#include "store/files.h"
#include "tracks/measures/pooled.h"
#include "view/render/charts.h"

// A plot ends where this share of each distribution lies below.
#define SHOWN_SHARE 0.985
#define LEGEND_HEIGHT 22.0

enum { MOST_ENTRIES = 8, PLOTTED_BINS = 40, LEAST_PAIRS = 30 };

typedef struct {
    size_t count;
    json_t *entries[MOST_ENTRIES]; // owned
    char *titles[MOST_ENTRIES];
} DistributionSet;

static const struct {
    const char *key, *label;
} quantities[] = {{"speed", "speed"},
                  {"turning_rate", "turning rate"},
                  {"neighbour_distance", "nearest neighbour"},
                  {"speed_change", "change of speed"},
                  {"polarisation", "polarisation"}};

static double number_at(const json_t *object, const char *key, size_t index) {
    return json_number_value(json_array_get(json_object_get(object, key), index));
}

static size_t length_of(const json_t *object, const char *key) {
    return json_array_size(json_object_get(object, key));
}

// How many values are below `limit`, if those of a bin are spread evenly.
static double count_below(const json_t *histogram, double limit) {
    double count = 0;
    for (size_t bin = 0; bin < length_of(histogram, "counts"); bin++) {
        const double low = number_at(histogram, "edges", bin);
        const double width = fmax(number_at(histogram, "edges", bin + 1) - low, 1e-300);
        count += number_at(histogram, "counts", bin) * clamp((limit - low) / width, 0, 1);
    }
    return count;
}

static double shown_end(const json_t *histogram) {
    double left = SHOWN_SHARE * count_below(histogram, HUGE_VAL);
    size_t bin = 0;
    for (; bin < length_of(histogram, "counts") && left > 0; bin++) {
        left -= number_at(histogram, "counts", bin);
    }
    return number_at(histogram, "edges", bin);
}

static void stroke_curve(cairo_t *pen, size_t entry) {
    pen_colour(pen, category_colour((int)entry));
    cairo_set_line_width(pen, 1.4);
    cairo_stroke(pen);
}

static void draw_densities(cairo_t *pen, const DistributionSet *set, size_t quantity) {
    const char *unit = "";
    double end = 1e-6;
    for (size_t i = 0; i < set->count; i++) {
        const json_t *histogram = json_object_get(set->entries[i], quantities[quantity].key);
        const char *own = json_string_value(json_object_get(histogram, "unit"));
        unit = own ? own : unit;
        end = fmax(end, *unit ? shown_end(histogram) : 1);
    }
    const Phrase label = axis_label(quantities[quantity].label, unit);
    Plot plot = {panel_box(quantity), {label.chars, 0, end}, {"probability density", 0, 1e-9}};
    const double width = end / PLOTTED_BINS;
    double densities[MOST_ENTRIES][PLOTTED_BINS];
    for (size_t i = 0; i < set->count; i++) {
        const json_t *histogram = json_object_get(set->entries[i], quantities[quantity].key);
        const double total = fmax(count_below(histogram, HUGE_VAL), 1);
        for (int bin = 0; bin < PLOTTED_BINS; bin++) {
            const bool takes_rest = !*unit && bin == PLOTTED_BINS - 1; // a polarisation of just 1
            densities[i][bin] = (count_below(histogram, takes_rest ? HUGE_VAL : width * (bin + 1)) -
                                 count_below(histogram, width * bin)) /
                                (total * width);
            plot.y.high = fmax(plot.y.high, 1.05 * densities[i][bin]);
        }
    }
    clip_to(pen, plot.box);
    for (size_t i = 0; i < set->count; i++) {
        for (int bin = 0; bin < PLOTTED_BINS; bin++) {
            cairo_line_to(pen, plot_x(&plot, width * (bin + 0.5)),
                          plot_y(&plot, densities[i][bin]));
        }
        stroke_curve(pen, i);
    }
    cairo_restore(pen);
    plot_axes(pen, &plot);
}

static void draw_correlations(cairo_t *pen, const DistributionSet *set) {
    Plot plot = {panel_box(COUNT_OF(quantities)),
                 {"distance (m)", 0, 1e-6},
                 {"correlation of velocity", -1, 1}};
    for (size_t i = 0; i < set->count; i++) {
        const json_t *curve = json_object_get(set->entries[i], "correlation");
        for (size_t k = 0; k < length_of(curve, "pairs"); k++) {
            if (number_at(curve, "pairs", k) >= LEAST_PAIRS) {
                plot.x.high = fmax(plot.x.high, number_at(curve, "distances", k));
            }
        }
    }
    clip_to(pen, plot.box);
    pen_colour(pen, FAINT_INK);
    pen_line(pen, plot.box.x, plot_y(&plot, 0), plot.box.x + plot.box.width, plot_y(&plot, 0));
    for (size_t i = 0; i < set->count; i++) {
        const json_t *curve = json_object_get(set->entries[i], "correlation");
        for (size_t k = 0; k < length_of(curve, "pairs"); k++) {
            if (number_at(curve, "pairs", k) >= LEAST_PAIRS) {
                cairo_line_to(pen, plot_x(&plot, number_at(curve, "distances", k)),
                              plot_y(&plot, clamp(number_at(curve, "values", k), -2, 2)));
            }
        }
        stroke_curve(pen, i);
    }
    cairo_restore(pen);
    plot_axes(pen, &plot);
}

static void draw_distributions(cairo_t *pen, const void *subject) {
    const DistributionSet *set = subject;
    double x = 60;
    for (size_t i = 0; i < set->count; i++) {
        x = draw_legend_entry(pen, x, (int)i, set->titles[i]);
    }
    cairo_translate(pen, 0, LEGEND_HEIGHT);
    for (size_t quantity = 0; quantity < COUNT_OF(quantities); quantity++) {
        draw_densities(pen, set, quantity);
    }
    draw_correlations(pen, set);
}

static double map_radius(const json_t *map) {
    return fmax(json_number_value(json_object_get(map, "radius")), 1e-9);
}

// Neighbours in a square metre round one animal.
static double map_density(const json_t *map, size_t ahead, size_t left) {
    const json_t *row = json_array_get(json_object_get(map, "counts"), ahead);
    return json_number_value(json_array_get(row, left)) /
           fmax(json_number_value(json_object_get(map, "centres")), 1) /
           square(2 * map_radius(map) / MAP_CELLS);
}

// The animal is in the middle, and swims up the page.
static void draw_map(cairo_t *pen, const json_t *map, Rect box, Scale colours) {
    const double cell = box.width / MAP_CELLS;
    const double radius = map_radius(map);
    cairo_save(pen);
    cairo_arc(pen, box.x + box.width / 2, box.y + box.width / 2, box.width / 2, 0, 2 * M_PI);
    cairo_clip(pen);
    for (size_t ahead = 0; ahead < MAP_CELLS; ahead++) {
        for (size_t left = 0; left < MAP_CELLS; left++) {
            pen_fill_box(
                pen,
                (Rect){box.x + cell * (double)(MAP_CELLS - 1 - left),
                       box.y + cell * (double)(MAP_CELLS - 1 - ahead), cell + 0.5, cell + 0.5},
                ramp_colour(RAMP_BLUES, scale_share(&colours, map_density(map, ahead, left))));
        }
    }
    cairo_restore(pen);
    plot_axes(pen,
              &(Plot){box, {"to the right (m)", -radius, radius}, {"ahead (m)", -radius, radius}});
    draw_colour_bar(pen, box, RAMP_BLUES, colours);
}

static void draw_maps(cairo_t *pen, const void *subject) {
    const DistributionSet *set = subject;
    Scale colours = {"neighbours per m²", 0, 1e-9};
    for (size_t i = 0; i < set->count * MAP_CELLS * MAP_CELLS; i++) {
        const json_t *map = json_object_get(set->entries[i % set->count], "neighbour_map");
        const size_t cell = i / set->count;
        colours.high = fmax(colours.high, map_density(map, cell / MAP_CELLS, cell % MAP_CELLS));
    }
    for (size_t i = 0; i < set->count; i++) {
        Rect box = panel_box(i);
        box = (Rect){box.x, box.y + 6, box.height - 6, box.height - 6};
        pen_colour(pen, INK);
        pen_label(pen, box.x + box.width / 2, box.y - 9, 200, false, set->titles[i]);
        draw_map(pen, json_object_get(set->entries[i], "neighbour_map"), box, colours);
    }
}

// `title` may be NULL, for the entries' own names.
static void add_folder(DistributionSet *set, const char *folder, const char *title) {
    json_auto_t *file = folder_read_json(folder, DISTRIBUTIONS_FILE);
    const bool is_known =
        json_integer_value(json_object_get(file, "format_version")) <= FORMAT_VERSION;
    const char *name = NULL;
    json_t *entry = NULL;
    json_object_foreach(is_known ? json_object_get(file, "entries") : NULL, name, entry) {
        if (set->count < MOST_ENTRIES) {
            set->titles[set->count] =
                title ? format_string("%s: %s", title, name) : copy_string(name);
            set->entries[set->count++] = json_incref(entry);
        }
    }
}

static void chart_and_release(HtmlReport *report, DistributionSet *set) {
    if (set->count > 0) {
        Picture curves = picture_of_panels(COUNT_OF(quantities) + 1, draw_distributions, set);
        curves.height += LEGEND_HEIGHT;
        const Picture maps = picture_of_panels(set->count, draw_maps, set);
        report_element(report, "h2", "Distributions");
        report_figure(report, &curves, "distributions",
                      "The distributions over all animals and frames");
        report_figure(report, &maps, "neighbours",
                      "Where an animal's neighbours are, as it swims up the page");
    }
    for (size_t i = 0; i < set->count; i++) {
        json_decref(set->entries[i]);
        free(set->titles[i]);
    }
}

void chart_distributions(HtmlReport *report, const RunSet *runs) {
    DistributionSet set = {0};
    size_t with_entries = 0;
    for (size_t i = 0; i < runs->count; i++) {
        const size_t before = set.count;
        add_folder(&set, runs->runs[i].folder, runs->count > 1 ? runs->titles[i] : NULL);
        with_entries += set.count > before;
    }
    chart_and_release(report, &set);
    if (with_entries > 0 && with_entries < runs->count) {
        report_paragraph(
            report, "Only one has distributions. To measure a run as an import is measured, "
                    "give it a [tracking] section with the import's frame_rate and smoothing.");
    }
}

void chart_distributions_in(HtmlReport *report, const char *folder) {
    DistributionSet set = {0};
    add_folder(&set, folder, NULL);
    chart_and_release(report, &set);
}
