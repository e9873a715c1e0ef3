// Paints scenes as PNG, PDF or SVG. Not collective, and any thread may call it. In a build without
// Cairo, both functions fail and name the package to install.
#pragma once

#include "draw/display_list.h"

typedef enum { PICTURE_PNG, PICTURE_PDF, PICTURE_SVG } PictureFormat;

static inline const char *picture_ending(PictureFormat format) {
    return (const char *const[]){"png", "pdf", "svg"}[format];
}

enum { MOST_SIDES = 2, MOST_FRAME_COLUMNS = 3 };

typedef struct {
    const DisplayList *lists[MOST_SIDES]; // side by side; either may be NULL
    const char *titles[MOST_SIDES];       // over each; both or neither are NULL
    PictureFormat format;
    double zoom;  // a PNG's pixels for each point
    bool is_bare; // without the time and the legend

    // Set by `paint`, for the first list: the widths in points of the columns into which its
    // picture may be cut, to fit a narrow page. The spare ones are zero.
    double columns[MOST_FRAME_COLUMNS];
} Painting;

bool can_paint(Error *error);

// Appends the file's bytes. Every scene of a run gives a picture of the same size.
bool paint(Painting *painting, Text *bytes, Error *error);
