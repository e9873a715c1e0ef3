// A page of HTML that needs no other file. All text that it is given stays text.
#pragma once

#include <jansson.h>

#include "view/render/canvas.h"

typedef struct {
    const char *folder;
    RenderOptions options;
    Text html;
    bool failed;
    Error error; // of the first figure that could not be saved
} Page;

// Refuses to replace a page that the program did not write. Otherwise it clears the old pictures of
// this format, and must be finished.
bool report_begin(Page *report, const char *folder, RenderOptions options, Error *error);
bool report_finish(Page *report, Text *made, Error *error);

void report_element(Page *report, const char *tag, const char *text);
void report_paragraph(Page *report, const char *format, ...) PRINTF_LIKE(2);
void report_text(Page *report, const char *text);

// A table of an object's numbers and strings; those of inner objects get dotted names.
void report_facts(Page *report, json_t *object);

// A file of the folder, folded away under a title.
void report_listing(Page *report, const char *title, const char *file);

// It is also saved among the pictures, unless its name is NULL.
void report_figure(Page *report, const Picture *picture, const char *name, const char *description);
