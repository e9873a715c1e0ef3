// Writes a report's HTML, with its figures embedded as base64.
#include "view/render/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "run/folder.h"
#include "store/files.h"

#define ZOOM 1.6 // pixels for each point, in a figure's image

static const char head[] =
    "<html lang=\"en\"><meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
    "style-src 'unsafe-inline'\">\n"
    "<link rel=\"icon\" href=\"data:,\">\n";

char *folder_title(const char *folder) {
    SCOPED char *whole = realpath(folder, NULL);
    return copy_string(whole ? name_in(whole) : folder);
}

bool report_begin(HtmlReport *report, const char *folder, const char *title, RenderOptions options,
                  Error *error) {
    if (holds_foreign_report(folder)) {
        return FAIL_INPUT(error,
                          "%s/" REPORT_FILE
                          " was not written by baitball, and would be replaced; rename it",
                          folder);
    }
    SCOPED char *pictures = format_string("%s/" PICTURE_FOLDER, folder);
    const bool ok = folder_create(pictures, error) &&
                    folder_clear_pictures(folder, format_ending(options.format), error);
    if (ok) {
        *report = (HtmlReport){folder, options};
        text_add(&report->html, REPORT_MARK "%s<style>\n%s</style>\n", head, report_style);
        report_element(report, "title", title);
        report_element(report, "h1", title);
    }
    return ok;
}

bool report_finish(HtmlReport *report, Text *messages, Error *error) {
    SCOPED char *path = format_string("%s/" REPORT_FILE, report->folder);
    text_add(&report->html, "</html>\n");
    mend_utf8(report->html.chars);
    if (report->failed) {
        *error = report->error;
    }
    const bool ok = !report->failed && file_write(path, &report->html, error);
    if (ok) {
        text_add(messages, "The report is %s\n", path);
    }
    text_release(&report->html);
    return ok;
}

void report_text(HtmlReport *report, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"'", *text)) {
            text_add(&report->html, "&#%d;", *text);
        } else {
            text_add_bytes(&report->html, text, 1);
        }
    }
}

void report_element(HtmlReport *report, const char *tag, const char *text) {
    text_add(&report->html, "<%s>", tag);
    report_text(report, text);
    text_add(&report->html, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

void report_lines(HtmlReport *report, const char *kind, Text *lines) {
    text_add(&report->html, "<div class=\"%s\">", kind);
    for (char *rest = lines->chars; rest && *rest;) {
        report_element(report, "p", strsep(&rest, "\n"));
    }
    text_add(&report->html, "</div>\n");
    text_release(lines);
}

void report_fold(HtmlReport *report, const char *title) {
    text_add(&report->html, "<details>");
    report_element(report, "summary", title);
}

void report_end_fold(HtmlReport *report) {
    text_add(&report->html, "</details>\n");
}

void report_paragraph(HtmlReport *report, const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    report_element(report, "p", text);
}

static void add_value(HtmlReport *report, const char *group, const char *name,
                      const json_t *value) {
    if (!json_is_string(value) && !json_is_number(value)) {
        return;
    }
    SCOPED char *whole = format_string("%s%s%s", group, *group ? "." : "", name);
    SCOPED char *number =
        format_string(json_is_integer(value) ? "%.0f" : "%.4g", json_number_value(value));
    text_add(&report->html, "<div>");
    report_element(report, "dt", whole);
    report_element(report, "dd", json_is_string(value) ? json_string_value(value) : number);
    text_add(&report->html, "</div>");
}

void report_values(HtmlReport *report, json_t *object) {
    const char *name = NULL;
    json_t *value = NULL;
    text_add(&report->html, "<dl>");
    json_object_foreach(object, name, value) {
        add_value(report, "", name, value);
        for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at)) {
            add_value(report, name, json_object_iter_key(at), json_object_iter_value(at));
        }
    }
    text_add(&report->html, "</dl>\n");
}

void report_listing(HtmlReport *report, const char *folder, const char *file) {
    SCOPED char *path = format_string("%s/%s", folder, file);
    SCOPED Text content = {0};
    if (file_read(path, MAX_DOCUMENT_BYTES, &content)) {
        report_element(report, "pre", text_string(&content));
    }
}

static void add_base64(Text *out, const Text *bytes) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < bytes->length; at += 3) {
        const size_t count = bytes->length - at < 3 ? bytes->length - at : 3;
        uint32_t bits = 0;
        char quad[4] = {'=', '=', '=', '='};
        for (size_t i = 0; i < count; i++) {
            bits |= (uint32_t)(unsigned char)bytes->chars[at + i] << (16 - 8 * i);
        }
        for (size_t i = 0; i <= count; i++) {
            quad[i] = digits[bits >> (18 - 6 * i) & 63];
        }
        text_add_bytes(out, quad, sizeof quad);
    }
}

void report_png(HtmlReport *report, const Text *bytes, double width, const char *description) {
    text_add(&report->html, "<img width=\"%.0f\" style=\"--width: %.0f\" alt=\"", PAGE_ZOOM * width,
             width);
    report_text(report, description);
    text_add(&report->html, "\" src=\"data:image/png;base64,");
    add_base64(&report->html, bytes);
    text_add(&report->html, "\">\n");
}

void report_save_figure(HtmlReport *report, const Picture *picture, const char *name) {
    SCOPED char *stem = format_string("figure.%.100s", name);
    for (char *slash = strchr(stem, '/'); slash; slash = strchr(slash, '/')) {
        *slash = '_';
    }
    report->failed = report->failed || !picture_save(picture, report->options.format,
                                                     report->folder, stem, &report->error);
}

void report_figure(HtmlReport *report, const Picture *picture, const char *name,
                   const char *description) {
    SCOPED Text bytes = {0};
    picture_compact(picture, ZOOM, 256, &bytes);
    text_add(&report->html, "<div class=\"scroll\">");
    report_png(report, &bytes, picture->width, description);
    text_add(&report->html, "</div>");
    if (name) {
        report_save_figure(report, picture, name);
    }
}
