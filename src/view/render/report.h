// A page of HTML that needs no other file. All text is escaped, so none can become markup.
#pragma once

#include <jansson.h>

#include "view/render/canvas.h"

#define PAGE_ZOOM 1.15 // the page's pixels for each point of a picture

typedef struct {
    const char *folder;
    RenderOptions options;
    Text html;
    bool failed;
    Error error; // of the first figure that could not be saved
} HtmlReport;

// The last part of a folder's whole path. The caller frees it.
char *folder_title(const char *folder);

// Refuses to replace a page that the program did not write. Otherwise it clears the old pictures of
// this format, and must be finished.
bool report_begin(HtmlReport *report, const char *folder, const char *title, RenderOptions options,
                  Error *error);
bool report_finish(HtmlReport *report, Text *messages, Error *error);

// The tag is markup, and may have attributes.
void report_element(HtmlReport *report, const char *tag, const char *text);
void report_paragraph(HtmlReport *report, const char *format, ...) PRINTF_LIKE(2);
void report_text(HtmlReport *report, const char *text);

// A paragraph for each line, in a block of the style sheet's class `kind`. It releases the lines.
void report_lines(HtmlReport *report, const char *kind, Text *lines);

// What comes between the two is folded away under the title.
void report_fold(HtmlReport *report, const char *title);
void report_end_fold(HtmlReport *report);

// A table of an object's numbers and strings; those of inner objects get dotted names.
void report_values(HtmlReport *report, json_t *object);

// The text of a file, if it is there.
void report_listing(HtmlReport *report, const char *folder, const char *file);

// Embeds the picture. Unless `name` is NULL, it also saves it as pictures/figure.NAME.
void report_figure(HtmlReport *report, const Picture *picture, const char *name,
                   const char *description);

// The two halves of that. `width` is the picture's, in points.
void report_png(HtmlReport *report, const Text *bytes, double width, const char *description);
void report_save_figure(HtmlReport *report, const Picture *picture, const char *name);

extern const char report_style[]; // the style sheet
