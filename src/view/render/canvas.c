// Sets up Cairo for each format, and wraps its calls for lines, boxes and text.
#include "view/render/canvas.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "run/folder.h"
#include "store/files.h"

#define SAVED_ZOOM 1.6

static cairo_status_t append_bytes(void *out, const unsigned char *bytes, unsigned count) {
    text_add_bytes(out, (const char *)bytes, count);
    return CAIRO_STATUS_SUCCESS;
}

// A PNG's sides are rounded up to even numbers of pixels, which video encoders require.
static cairo_surface_t *surface_for(const Picture *picture, PictureFormat format, double zoom,
                                    Text *out) {
    if (format == PICTURE_PNG) {
        return cairo_image_surface_create(CAIRO_FORMAT_RGB24,
                                          2 * (int)ceil(picture->width * zoom / 2),
                                          2 * (int)ceil(picture->height * zoom / 2));
    }
    return (format == PICTURE_PDF ? cairo_pdf_surface_create_for_stream
                                  : cairo_svg_surface_create_for_stream)(
        append_bytes, out, picture->width, picture->height);
}

// A PDF or an SVG has gone to `out` once the surface is destroyed.
static cairo_surface_t *painted(const Picture *picture, PictureFormat format, double zoom,
                                Text *out) {
    cairo_surface_t *surface = surface_for(picture, format, zoom, out);
    cairo_t *pen = cairo_create(surface);
    if (format == PICTURE_PNG) {
        cairo_scale(pen, zoom, zoom);
    }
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
    picture->draw(pen, picture->subject);
    cairo_destroy(pen);
    return surface;
}

void picture_encode(const Picture *picture, PictureFormat format, double zoom, Text *out) {
    cairo_surface_t *surface = painted(picture, format, zoom, out);
    if (format == PICTURE_PNG) {
        cairo_surface_write_to_png_stream(surface, append_bytes, out);
    }
    cairo_surface_destroy(surface);
}

void picture_compact(const Picture *picture, double zoom, size_t colours, Text *out) {
    cairo_surface_t *surface = painted(picture, PICTURE_PNG, zoom, NULL);
    palette_png(surface, colours, out);
    cairo_surface_destroy(surface);
}

const char *format_ending(PictureFormat format) {
    return (const char *const[]){"png", "pdf", "svg"}[format];
}

bool picture_save(const Picture *picture, PictureFormat format, const char *folder,
                  const char *stem, Error *error) {
    SCOPED Text bytes = {0};
    picture_encode(picture, format, SAVED_ZOOM, &bytes);
    SCOPED char *path =
        format_string("%s/" PICTURE_FOLDER "/%s.%s", folder, stem, format_ending(format));
    return file_write(path, &bytes, error);
}

void pen_colour(cairo_t *pen, Colour colour) {
    cairo_set_source_rgba(pen, colour.red / 255.0, colour.green / 255.0, colour.blue / 255.0,
                          colour.alpha / 255.0);
}

void pen_line(cairo_t *pen, double x, double y, double to_x, double to_y) {
    cairo_move_to(pen, x, y);
    cairo_line_to(pen, to_x, to_y);
    cairo_stroke(pen);
}

void pen_fill_box(cairo_t *pen, Rect box, Colour colour) {
    pen_colour(pen, colour);
    cairo_rectangle(pen, box.x, box.y, box.width, box.height);
    cairo_fill(pen);
}

static double width_of(cairo_t *pen, const char *text) {
    cairo_text_extents_t extents;
    cairo_text_extents(pen, text, &extents);
    return extents.x_advance;
}

double pen_text(cairo_t *pen, double x, double y, double anchor, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    mend_utf8(text); // after invalid UTF-8, Cairo would draw nothing more
    const double width = width_of(pen, text);
    cairo_move_to(pen, x - anchor * width, y + 0.35 * TYPE_SIZE);
    cairo_show_text(pen, text);
    cairo_new_path(pen);
    return width;
}

void pen_label(cairo_t *pen, double x, double y, double room, bool upright, const char *text) {
    SCOPED char *mended = copy_string(text);
    mend_utf8(mended);
    const double shrink = fmin(room / fmax(width_of(pen, mended), 1), 1);
    cairo_save(pen);
    cairo_translate(pen, x, y);
    cairo_rotate(pen, upright ? -M_PI / 2 : 0);
    cairo_scale(pen, shrink, shrink);
    pen_text(pen, 0, 0, 0.5, "%s", mended);
    cairo_restore(pen);
}
