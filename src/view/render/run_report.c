// `baitball render` for one run or two: the frames, the film and the report.
#include <string.h>

#include "view/render/charts.h"
#include "view/render/sections.h"

static void add_outcome(HtmlReport *report, const SavedRun *run) {
    Text lines = {0};
    history_tell_status(&run->history, &lines);
    report_lines(report, "note", &lines);
    history_tell_outcome(&run->history, &lines);
    report_lines(report, "outcome", &lines);
    history_tell_warnings(&run->history, &lines);
    report_lines(report, "warnings", &lines);
}

static void add_outcomes(HtmlReport *report, const RunSet *set) {
    report_each_run(report, set, add_outcome);
}

// What a reader must know to compare two runs fairly.
static void add_remarks(HtmlReport *report, const RunSet *set) {
    if (set->count == 1) {
        return;
    }
    const RunHistory *first = &set->runs[0].history;
    const RunHistory *second = &set->runs[1].history;
    Text lines = {0};
    text_add(&lines, set->has_one_scale
                         ? "Both are drawn to one scale."
                         : "They differ too much in size or kind to be drawn to one scale.");
    if (first->time && second->time &&
        fabs(first->time->high - first->time->low - second->time->high + second->time->low) >
            1e-6 * first->time->high) {
        text_add(&lines, " They differ in length, and the shorter stays at its last frame.");
    }
    if (strcmp(first->time_unit, second->time_unit) != 0) {
        text_add(&lines, " One has no units, so its numbers are compared as they stand.");
    }
    if (set->subjects[0]) {
        text_add(&lines, " The measures of %s are set against those of %s.", set->subjects[0],
                 set->subjects[1]);
    }
    report_lines(report, "note", &lines);
}

static void add_timing(HtmlReport *report, const SavedRun *run) {
    json_t *performance = json_object_get(run->history.summary, "performance");
    chart_phases(report, json_object_get(performance, "phase_seconds"));
    report_values(report, performance);
}

static void add_timings(HtmlReport *report, const RunSet *set) {
    report_fold(report, "Timings");
    report_each_run(report, set, add_timing);
    report_end_fold(report);
}

static void add_input(HtmlReport *report, const SavedRun *run) {
    report_values(report, json_object_get(run->history.summary, "provenance"));
    report_listing(report, run->folder, INPUT_FILE);
}

static void add_inputs(HtmlReport *report, const RunSet *set) {
    report_fold(report, "Input");
    report_each_run(report, set, add_input);
    report_end_fold(report);
}

// The report, from top to bottom. A section serves for one run and for two, and adds nothing where
// it does not apply. Those after the individuals put themselves between report_fold and
// report_end_fold.
static void (*const sections[])(HtmlReport *report, const RunSet *set) = {
    add_outcomes,         //
    report_animation,     //
    add_remarks,          //
    table_of_individuals, //
    table_of_differences, //
    chart_distributions,  //
    chart_timelines,      //
    chart_measures,       //
    table_of_results,     //
    add_timings,          //
    add_inputs,
};

static bool write_report(const RunSet *set, const char *folder, RenderOptions options,
                         SnapshotNumbers *frames, Text *messages, Error *error) {
    HtmlReport report;
    SCOPED char *title = format_string("%s%s%s", set->titles[0], set->count > 1 ? " and " : "",
                                       set->count > 1 ? set->titles[1] : "");
    if (!report_begin(&report, folder, title, options, error)) {
        return false;
    }
    save_frames(&report, set, frames);
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        sections[i](&report, set);
    }
    return report_finish(&report, messages, error);
}

static bool render_set(const RunSet *set, const char *folder, RenderOptions options, Text *messages,
                       Error *error) {
    SCOPED SnapshotNumbers frames = {0};
    SCOPED Text last_line = {0};
    bool ok = write_report(set, folder, options, &frames, &last_line, error);
    if (ok) {
        text_add(messages, "%zu frame(s) ", frames.count);
        if (set->count == 1) {
            text_add(messages, "of %zu ", set->runs->numbers.count);
        }
        text_add(messages, "are in %s/" PICTURE_FOLDER "\n", folder);
        ok = options.film == FILM_OFF || options.format != PICTURE_PNG || frames.count < 2 ||
             film_make(folder, &frames, options.film, messages, error);
        text_add(messages, "%s", last_line.chars);
    }
    return ok;
}

bool render_runs(const Team *team, RenderedRuns runs, RenderOptions options, Text *messages,
                 Error *error) {
    RunSet set;
    bool ok = run_set_open(&set, team, runs.folders, runs.folders[1] ? 2 : 1, error);
    if (ok) {
        SCOPED char *second = folder_title(runs.folders[set.count - 1]);
        SCOPED char *folder = runs.output ? copy_string(runs.output)
                              : set.count == 1
                                  ? copy_string(runs.folders[0])
                                  : format_string("%s/beside_%.200s", runs.folders[0], second);
        ok = render_set(&set, folder, options, messages, error);
    }
    run_set_close(&set);
    return ok;
}
