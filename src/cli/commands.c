#include "cli/commands.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "input/nearest.h"
#include "input/reference.h"
#include "run/folder.h"
#include "run/loop.h"
#include "run/progress.h"
#include "run/stability_report.h"
#include "run/status.h"

static bool load(Setup *setup, const Team *team, const Arguments *arguments, Error *error) {
    *setup = (Setup){0};
    if (!arguments->operand) {
        return FAIL_INPUT(error, "no scenario is named; add one, such as inputs/bubble_net.ini");
    }
    return setup_load(setup, team, arguments->operand, arguments->overrides.items,
                      arguments->overrides.count, error);
}

static void print_outcome(json_t *summary, const char *folder) {
    const json_t *performance = json_object_get(summary, "performance");
    printf("Finished: t = %.9g after %lld steps, in %.3g s of stepping and %.3g s of output.\n",
           json_number_value(json_object_get(summary, "time")),
           json_integer_value(json_object_get(performance, "steps")),
           json_number_value(json_object_get(performance, "loop_seconds")),
           json_number_value(json_object_get(performance, "output_seconds")));
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(json_object_get(summary, "results"), name, value) {
        printf(json_is_integer(value) ? "  %-28s %.0f\n" : "  %-28s %.4g\n", name,
               json_number_value(value));
    }
    printf("The results are in %s\n", folder);
}

static Job job_in(const char *folder, const Team *team, const Arguments *arguments) {
    return (Job){team, folder, arguments->limits, team_is_root(team) ? stderr : NULL};
}

// Takes over the summary, which is NULL unless the run finished.
static bool conclude(const Job *job, json_t *summary) {
    if (!summary) {
        return false;
    }
    if (team_is_root(job->team)) {
        print_outcome(summary, job->folder);
    }
    json_decref(summary);
    return true;
}

bool command_run(const Team *team, const Arguments *arguments, Error *error) {
    Setup setup;
    Text folder = {0};
    bool ok = load(&setup, team, arguments, error) && setup_check_memory(&setup, team, error) &&
              folder_choose(team, arguments->output, arguments->operand, arguments->overwrite,
                            &folder, error);
    const Job job = job_in(folder.chars, team, arguments);
    ok = ok && conclude(&job, run_to_folder(&job, &setup, arguments->overwrite, error));
    text_release(&folder);
    setup_release(&setup);
    return ok;
}

static bool names_folder(const Arguments *arguments, Error *error) {
    return arguments->operand ||
           FAIL_INPUT(error, "no folder is named; add one, such as runs/bubble_net");
}

bool command_resume(const Team *team, const Arguments *arguments, Error *error) {
    const Job job = job_in(arguments->operand, team, arguments);
    return names_folder(arguments, error) &&
           conclude(&job, resume_folder(&job, arguments->overrides.items,
                                        arguments->overrides.count, error));
}

bool command_status(const Team *team, const Arguments *arguments, Error *error) {
    Text report = {0};
    const bool ok =
        names_folder(arguments, error) && status_report(team, arguments->operand, &report, error);
    if (team_is_root(team)) {
        fputs(text_string(&report), stdout);
    }
    text_release(&report);
    return ok;
}

// The estimate is a comment, so that the whole output is itself a scenario.
static void print_resolved(const Setup *setup, int ranks) {
    Text text = {0};
    setup_write(setup, &text);
    const double bytes = setup_memory(setup, ranks);
    printf("%s\n; Estimated memory: %s in all, on %d rank(s) of %s each.\n", text.chars,
           readable_bytes(bytes * ranks).chars, ranks, readable_bytes(bytes).chars);
    text_release(&text);
}

bool command_check(const Team *team, const Arguments *arguments, Error *error) {
    Setup setup;
    const bool for_elsewhere = arguments->ranks > 0;
    const bool ok = load(&setup, team, arguments, error) &&
                    (for_elsewhere || setup_check_memory(&setup, team, error));
    if (ok && team_is_root(team)) {
        print_warnings(stderr, text_string(&setup.warnings));
        print_resolved(&setup, for_elsewhere ? (int)arguments->ranks : team_size(team));
    }
    setup_release(&setup);
    return ok;
}

bool command_stability(const Team *team, const Arguments *arguments, Error *error) {
    Setup setup;
    Text table = {0};
    const bool ok = load(&setup, team, arguments, error) &&
                    setup_check_memory(&setup, team, error) &&
                    stability_report(&setup, team, &table, error);
    fputs(text_string(&table), stdout);
    text_release(&table);
    setup_release(&setup);
    return ok;
}

static bool check_model_name(const char *name, Error *error) {
    Nearest nearest = {.typed = name};
    for (size_t model = 0; model_names[model]; model++) {
        nearest_offer(&nearest, model_names[model]);
    }
    return nearest.distance == 0 ||
           FAIL_INPUT(error, "unknown model '%.80s'; did you mean %s?", name, nearest.best);
}

static void add_sections(const SectionType *const *types, const char *title, ReferenceStyle style,
                         Text *out) {
    text_add(out, style == REFERENCE_MARKDOWN ? "\n## %s\n" : "\n; ---- %s ----\n", title);
    for (; *types; types++) {
        reference_add_section(*types, style, out);
    }
}

bool command_keys(const Team *team, const Arguments *arguments, Error *error) {
    const char *wanted = arguments->operand;
    if (wanted && !check_model_name(wanted, error)) {
        return false;
    }
    const ReferenceStyle style = arguments->markdown ? REFERENCE_MARKDOWN : REFERENCE_PLAIN;
    Text text = {0};
    if (arguments->markdown) {
        text_add(&text, "# Keys\n\n`baitball keys --markdown` writes this page from the program's "
                        "own tables. [Input](input.md) gives the syntax.\n");
    }
    add_sections(common_sections, "Every model", style, &text);
    for (size_t model = 0; model_names[model]; model++) {
        if (!wanted || strcasecmp(wanted, model_names[model]) == 0) {
            char *title = format_string("model = %s", model_names[model]);
            add_sections(models[model]->sections, title, style, &text);
            free(title);
        }
    }
    if (team_is_root(team)) {
        fputs(text.chars + (*text.chars == '\n'), stdout);
    }
    text_release(&text);
    return true;
}
