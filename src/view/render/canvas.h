// Pictures as PNG, PDF or SVG, and simple drawing on them with Cairo. Lengths are in points, and y
// runs down.
#pragma once

#include <cairo.h>

#include "base/text.h"
#include "draw/colour.h"
#include "view/view.h"

#define INK RGB(0x22272E)
#define FAINT_INK RGB(0x8A929C)
#define PAPER RGB(0xFFFFFF)
#define TYPE_SIZE 9.0

typedef struct {
    double x, y, width, height;
} Rect;

// A size and a callback that draws `subject` within it, so that one picture can go to any format.
typedef struct {
    double width, height;
    void (*draw)(cairo_t *pen, const void *subject);
    const void *subject;
} Picture;

// Appends the file's bytes. `zoom` is a PNG's pixels for each point.
void picture_encode(const Picture *picture, PictureFormat format, double zoom, Text *out);

// The same for a PNG of at most so many colours, which is much smaller.
void picture_compact(const Picture *picture, double zoom, size_t colours, Text *out);

// Writes FOLDER/pictures/STEM with the format's ending.
bool picture_save(const Picture *picture, PictureFormat format, const char *folder,
                  const char *stem, Error *error);

const char *format_ending(PictureFormat format);

void pen_colour(cairo_t *pen, Colour colour);
void pen_line(cairo_t *pen, double x, double y, double to_x, double to_y);
void pen_fill_box(cairo_t *pen, Rect box, Colour colour);

// The text is centred on y. `anchor` is the share of its width that lies left of x. Returns the
// width.
double pen_text(cairo_t *pen, double x, double y, double anchor, const char *format, ...)
    PRINTF_LIKE(5);

// Centred, in smaller type if it would be wider than `room`, and turned upright if asked.
void pen_label(cairo_t *pen, double x, double y, double room, bool upright, const char *text);

// PNGs of few colours, which are small enough for a page to hold a film of them.
// Appends the file's bytes, for a surface of CAIRO_FORMAT_RGB24. `colours` is at most 256.
void palette_png(cairo_surface_t *image, size_t colours, Text *out);
