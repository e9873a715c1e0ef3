// `baitball render` for a run: its frames, its film and its report.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "run/summary.h"
#include "view/render/charts.h"
#include "view/render/film.h"
#include "view/render/frame.h"
#include "view/stage/reel.h"

enum { KEY_FRAMES = 6, CURVE_POINTS = 2000, MOST_EVENTS = 100000 };

// A snapshot that cannot be read is passed over, and its number becomes UNSET.
static bool save_frame(const Reel *reel, size_t index, PictureFormat format, int64_t *number,
                       Error *error) {
    Scene scene;
    bool ok = true;
    *number = reel_read(reel, index, &scene, error) ? reel->numbers.items[index] : UNSET;
    if (*number == UNSET) {
        fprintf(stderr, "baitball: warning: %s\n", error->message);
    } else {
        Cast cast = cast_new(&reel->stage, &scene);
        const Picture picture = frame_of(&cast);
        char *stem = format_string("%06" PRId64, *number);
        ok = picture_save(&picture, format, reel->folder, stem, error);
        free(stem);
        cast_release(&cast);
    }
    scene_release(&scene);
    return ok;
}

static bool save_frames(const Reel *reel, RenderOptions options, SnapshotNumbers *saved,
                        Error *error) {
    const size_t count = (size_t)fmin((double)options.frames, (double)reel->numbers.count);
    int64_t *numbers = LIST_RESERVE(*saved, count);
    bool ok = true;
#pragma omp parallel for schedule(dynamic)
    for (size_t i = 0; i < count; i++) {
        Error own;
        if (!save_frame(reel, reel_pick(reel, i, count), options.format, &numbers[i], &own)) {
#pragma omp critical
            {
                ok = false;
                *error = own;
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        numbers[saved->count] = numbers[i];
        saved->count += numbers[i] != UNSET;
    }
    return ok;
}

static void add_outcome(Page *report, const Reel *reel, json_t *summary, double reached) {
    const char *status = json_string_value(json_object_get(summary, "status"));
    const char *reason = json_string_value(json_object_get(summary, "reason"));
    const bool is_open = !status || summary_has_status(summary, "running");
    report_paragraph(report, "Model %s: %s at t = %.9g of %.9g%s%s.",
                     model_names[reel->setup.run->model],
                     is_open ? "unfinished, since it is still running or was killed," : status,
                     reached, reel->setup.run->duration, reason ? ": " : "", reason ? reason : "");
    const json_t *warnings = json_object_get(summary, "warnings");
    for (size_t i = 0; i < json_array_size(warnings) && json_is_string(json_array_get(warnings, i));
         i++) {
        report_paragraph(report, "Warning: %s", json_string_value(json_array_get(warnings, i)));
    }
    if (!is_open) {
        report_element(report, "h2", "Outcome");
        report_facts(report, json_object_get(summary, "results"));
    }
}

static void add_key_frames(Page *report, const Reel *reel) {
    const size_t count = reel->numbers.count < KEY_FRAMES ? reel->numbers.count : KEY_FRAMES;
    report_element(report, "h2", "Key frames");
    text_add(&report->html, "<div class=\"frames\">%s", count ? "" : "There is no snapshot yet.");
    for (size_t i = 0; i < count; i++) {
        Scene scene;
        if (reel_read(reel, reel_pick(reel, i, count), &scene, &(Error){0})) {
            Cast cast = cast_new(&reel->stage, &scene);
            const Picture picture = frame_of(&cast);
            char *description = format_string("The state at t = %.5g", scene.time);
            report_figure(report, &picture, NULL, description);
            free(description);
            cast_release(&cast);
        }
        scene_release(&scene);
    }
    text_add(&report->html, "</div>\n");
}

static void fill_report(Page *report, const Reel *reel, const Team *team) {
    json_t *summary = summary_share(team, reel->folder);
    json_t *performance = json_object_get(summary, "performance");
    Tabulation metrics = table_read(reel->folder, METRICS_FILE, CURVE_POINTS, NULL);
    Tabulation events = table_read(reel->folder, "events.csv", MOST_EVENTS, NULL);
    const Quantity *time = table_column(&metrics, "time");
    const double reached =
        fmax(time ? time->high : 0, json_number_value(json_object_get(summary, "time")));
    add_outcome(report, reel, summary, reached);
    add_key_frames(report, reel);
    chart_timeline(report, &events, reached);
    chart_measures(report, &metrics, reel->stage.show == SHOW_DENSITIES ? "time" : "time (s)");
    report_element(report, "h2", "Timings");
    chart_phases(report, json_object_get(performance, "phase_seconds"));
    report_facts(report, performance);
    report_element(report, "h2", "Input");
    report_facts(report, json_object_get(summary, "provenance"));
    report_listing(report, "Every key", INPUT_FILE);
    table_release(&metrics);
    table_release(&events);
    json_decref(summary);
}

bool render_run(const Team *team, const char *folder, RenderOptions options, Text *made,
                Error *error) {
    Reel reel;
    Page report;
    SnapshotNumbers frames = {0};
    Text last_line = {0};
    bool ok =
        reel_open(&reel, team, folder, error) && report_begin(&report, folder, options, error);
    if (ok) {
        report.failed = !save_frames(&reel, options, &frames, &report.error);
        fill_report(&report, &reel, team);
        ok = report_finish(&report, &last_line, error);
    }
    if (ok) {
        text_add(made, "%zu frame(s) of %zu are in %s/" PICTURE_FOLDER "\n", frames.count,
                 reel.numbers.count, folder);
        ok = options.film == FILM_OFF || options.format != PICTURE_PNG || frames.count < 2 ||
             film_make(folder, &frames, options.film, made, error);
        text_add(made, "%s", last_line.chars);
    }
    text_release(&last_line);
    free(frames.items);
    reel_close(&reel);
    return ok;
}
