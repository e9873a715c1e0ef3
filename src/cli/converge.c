// `baitball converge`: makes a sweep of the design `converge` from a scenario, and runs it.
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"

enum { USUAL_REPLICATES = 8 };

// A study keeps the step that it began with, whatever `auto` gives by now. 0 if none has begun.
static double stored_step(const Team *team, const char *folder) {
    SCOPED char *path = format_string("%s/" PLAN_FILE, folder);
    Document plan;
    const Entry *design = document_read(&plan, team, path, &(Error){0})
                              ? document_find(&plan, "sweep", "design")
                              : NULL;
    const Entry *step = design && strcmp(design->value, design_names[DESIGN_CONVERGE]) == 0
                            ? document_find(&plan, "vary", STEP_KEY)
                            : NULL;
    const double value = step ? strtod(step->value, NULL) : 0;
    document_release(&plan);
    return value;
}

// Loading the scenario as a run would gives the same errors, and the value of an automatic step.
static bool find_step(const Team *team, const Arguments *arguments, double *step, Error *error) {
    if (names_sweep_file(team, arguments->operand)) {
        return FAIL_INPUT(error, "%s is a sweep file; name its scenario, or use `baitball sweep`",
                          arguments->operand);
    }
    *step = stored_step(team, arguments->output);
    if (*step > 0) {
        return true;
    }
    SCOPED LIST(const char *) overrides = {0};
    for (size_t i = 0; i < arguments->overrides.count; i++) {
        if (!overrides_sweep(arguments->overrides.items[i])) {
            LIST_PUSH(overrides, arguments->overrides.items[i]);
        }
    }
    Setup setup;
    bool ok = setup_load(&setup, team, arguments->operand, overrides.items, overrides.count, error);
    ok = ok && (setup.run->end > 0 ||
                FAIL_KEY(error, scenario_next(&setup.scenario, &run_section, NULL), "duration",
                         "the run takes no step, so there is nothing to compare; raise it"));
    *step = ok ? setup.run->dt : 0;
    setup_release(&setup);
    return ok;
}

static void write_sweep(const Arguments *arguments, double step, Text *out) {
    text_add(out, "[sweep]\ndesign = converge\nreplicates = %" PRId64 "\n",
             arguments->replicates > 0 ? arguments->replicates : USUAL_REPLICATES);
    if (arguments->tolerance > 0) {
        text_add(out, "tolerance = %s\n", exact_number(arguments->tolerance).chars);
    }
    text_add(out, "[vary]\n" STEP_KEY " = %s\n", exact_number(step).chars);
}

bool command_converge(const Team *team, const Arguments *arguments, Error *error) {
    if (!arguments->operand || !arguments->output) {
        return FAIL_INPUT(error, "converge needs a scenario and a folder; write: baitball converge "
                                 "INPUT -o DIR");
    }
    double step = 0;
    if (!find_step(team, arguments, &step, error)) {
        return false;
    }
    SCOPED Text text = {0};
    write_sweep(arguments, step, &text);
    Plan plan;
    const bool ok = plan_of_text(&plan, team, text.chars, arguments->operand, arguments->output,
                                 arguments->overrides.items, arguments->overrides.count, error) &&
                    run_plan(&plan, team, arguments, error);
    plan_release(&plan);
    return ok;
}
