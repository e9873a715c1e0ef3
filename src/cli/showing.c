// The commands `render` and `view`. Under a launcher, rank 0 does the work alone.
#include <stdio.h>
#include <stdlib.h>

#include "cli/commands.h"
#include "run/folder.h"
#include "run/meanings.h"
#include "sweep/manifest.h"

static SweepOutline outline_of(const Plan *plan, const char *folder, const char *status) {
    SweepOutline outline = {.status = status,
                            .drawing = plan->base.model->drawing,
                            .meanings = manifest_meanings(folder, plan)};
    for (const Axis *axis = plan->axes; axis < plan->axes + plan->axis_count; axis++) {
        const Section *section = NULL;
        const Key *key = scenario_find_key(&plan->base.scenario, axis->name, &section, &(Error){0});
        LIST_PUSH(outline.axes,
                  (SweepDimension){axis->name, key ? key->unit : "", axis->interval.logarithmic});
    }
    FOR_EACH(const Criterion, side, plan->criteria[FOR_MAP]) {
        LIST_PUSH(outline.map, (SweepDimension){side->entry->key,
                                                meaning_of(outline.meanings, side->entry->key).unit,
                                                side->interval.logarithmic, side->interval.low,
                                                side->interval.high, side->interval.count});
    }
    return outline;
}

// The tables are first brought up to date, since the sweep may be running or have been killed.
static bool report_on_sweep(const Team *team, const Arguments *arguments, Text *messages,
                            Error *error) {
    const char *folder = arguments->operand;
    Plan plan;
    SCOPED Numbering numbering = {0};
    SCOPED Text status = {0};
    bool ok = manifest_load(folder, team, &plan, &numbering, error) &&
              sweep_refresh(&plan, &numbering, folder, &status, error);
    if (ok) {
        SweepOutline outline = outline_of(&plan, folder, text_string(&status));
        ok = render_sweep(folder, &outline, arguments->render, messages, error);
        free(outline.axes.items);
        free(outline.map.items);
        json_decref(outline.meanings);
    }
    plan_release(&plan);
    return ok;
}

static bool check_pair(const Team *team, RenderedRuns runs, Error *error) {
    for (size_t i = 0; i < COUNT_OF(runs.folders); i++) {
        if (holds_sweep(runs.folders[i])) {
            return FAIL_INPUT(error,
                              "%s holds a sweep, and only runs can be set side by side; make a "
                              "run of one case with `baitball rerun`",
                              runs.folders[i]);
        }
    }
    return !runs.output ||
           !(holds_sweep(runs.output) || folder_check_run(team, runs.output, &(Error){0})) ||
           FAIL_INPUT(error, "%s has results, whose report would be replaced; give -o a new folder",
                      runs.output);
}

static bool render(const Team *team, const Arguments *arguments, Error *error) {
    const RenderedRuns runs = {{arguments->operand, arguments->second_operand}, arguments->output};
    SCOPED Text messages = {0};
    const bool ok = (!runs.folders[1] || check_pair(team, runs, error)) &&
                    (holds_sweep(arguments->operand)
                         ? report_on_sweep(team, arguments, &messages, error)
                         : render_runs(team, runs, arguments->render, &messages, error));
    fputs(text_string(&messages), stdout);
    return ok;
}

static bool view(const Team *team, const Arguments *arguments, Error *error) {
    if (holds_sweep(arguments->operand)) {
        return FAIL_INPUT(error,
                          "%s holds a sweep; make its report with `baitball render`, or replay a "
                          "case after `baitball rerun`",
                          arguments->operand);
    }
    return view_replay(team, arguments->operand, (int)arguments->watching.port, &arguments->limits,
                       error);
}

bool on_rank_0(const Team *team, const Arguments *arguments, Perform *perform, Error *error) {
    Team *alone = team_split(team, team_rank(team));
    const bool ok = !team_is_root(team) || perform(alone, arguments, error);
    team_release(alone);
    return team_agree(team, ok, error);
}

bool command_render(const Team *team, const Arguments *arguments, Error *error) {
    const RenderOptions options = arguments->render;
    if (options.format != PICTURE_PNG && (options.film == FILM_MP4 || options.film == FILM_GIF)) {
        return FAIL_INPUT(error, "a film is made of PNG frames; leave out --format or --film");
    }
    if (arguments->output && !arguments->second_operand) {
        return FAIL_INPUT(error,
                          "a report goes into its own folder; -o is for two runs side by side");
    }
    return names_folder(arguments, error) && on_rank_0(team, arguments, render, error);
}

bool command_view(const Team *team, const Arguments *arguments, Error *error) {
    return names_folder(arguments, error) && on_rank_0(team, arguments, view, error);
}
