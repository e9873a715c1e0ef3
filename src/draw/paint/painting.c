// Sets up Cairo for each format, and paints one frame or two on it.
#include "draw/painting.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <string.h>

#include "draw/paint/frame.h"

#define TITLE_HEIGHT 14.0

static cairo_status_t append_bytes(void *out, const unsigned char *bytes, unsigned count) {
    text_add_bytes(out, (const char *)bytes, count);
    return CAIRO_STATUS_SUCCESS;
}

// A PNG's sides are rounded up to even numbers of pixels, which video encoders require. A PDF or an
// SVG has gone to `out` once the surface is destroyed.
static cairo_surface_t *surface_for(const Painting *painting, double width, double height,
                                    Text *out) {
    if (painting->format == PICTURE_PNG) {
        return cairo_image_surface_create(CAIRO_FORMAT_RGB24,
                                          2 * (int)ceil(width * painting->zoom / 2),
                                          2 * (int)ceil(height * painting->zoom / 2));
    }
    return (painting->format == PICTURE_PDF
                ? cairo_pdf_surface_create_for_stream
                : cairo_svg_surface_create_for_stream)(append_bytes, out, width, height);
}

static cairo_t *pen_on(cairo_surface_t *surface, double zoom) {
    cairo_t *pen = cairo_create(surface);
    cairo_scale(pen, zoom, zoom);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_set_font_options(pen, options);
    cairo_font_options_destroy(options);
    cairo_select_font_face(pen, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(pen, TYPE_SIZE);
    cairo_set_line_width(pen, 0.7);
    cairo_set_line_join(pen, CAIRO_LINE_JOIN_ROUND);
    pen_colour(pen, PAPER);
    cairo_paint(pen);
    return pen;
}

bool can_paint(Error *error) {
    (void)error;
    return true;
}

bool paint(Painting *painting, Text *bytes, Error *error) {
    Frame frames[MOST_SIDES] = {0};
    for (size_t i = 0; i < MOST_SIDES; i++) {
        frames[i] = painting->lists[i] ? frame_of(painting->lists[i]) : frames[i];
    }
    memcpy(painting->columns, frames->columns, sizeof painting->columns);
    const double top = painting->titles[0] ? TITLE_HEIGHT : painting->is_bare ? -HEADING_HEIGHT : 0;
    cairo_surface_t *surface = surface_for(painting, frame_width(frames) + frame_width(frames + 1),
                                           top + fmax(frames[0].height, frames[1].height), bytes);
    cairo_t *pen = pen_on(surface, painting->format == PICTURE_PNG ? painting->zoom : 1);
    cairo_translate(pen, 0, top);
    for (size_t i = 0; i < MOST_SIDES; i++) {
        const double width = frame_width(&frames[i]);
        if (!painting->lists[i]) {
            continue;
        }
        if (painting->titles[i]) {
            pen_colour(pen, INK);
            pen_label(pen, width / 2, -4, width, false, painting->titles[i]);
        }
        if (!painting->is_bare) {
            draw_heading(pen, painting->lists[i]);
        }
        frames[i].draw(pen, painting->lists[i]);
        cairo_translate(pen, width, 0);
    }
    cairo_destroy(pen);
    const cairo_status_t status =
        painting->format == PICTURE_PNG
            ? cairo_surface_write_to_png_stream(surface, append_bytes, bytes)
            : cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status == CAIRO_STATUS_SUCCESS ||
           FAIL_RUN(error, "cannot paint a picture: %s", cairo_status_to_string(status));
}
