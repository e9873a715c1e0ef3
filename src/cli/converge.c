// `baitball converge`: makes a sweep of the design `converge` from a scenario, and runs it.
#include <inttypes.h>
#include <stdlib.h>

#include "cli/commands.h"

enum { USUAL_REPLICATES = 8 };

// Loading the scenario as a run would gives the same errors, and the value of an automatic step.
static bool find_step(const Team *team, const Arguments *arguments, double *step, Error *error) {
    if (names_sweep_file(team, arguments->operand)) {
        return FAIL_INPUT(error, "%s is a sweep file; name its scenario, or use `baitball sweep`",
                          arguments->operand);
    }
    LIST(const char *) overrides = {0};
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
    free(overrides.items);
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
    Text text = {0};
    write_sweep(arguments, step, &text);
    Plan plan;
    const bool ok = plan_of_text(&plan, team, text.chars, arguments->operand,
                                 arguments->overrides.items, arguments->overrides.count, error) &&
                    run_plan(&plan, team, arguments, error);
    plan_release(&plan);
    text_release(&text);
    return ok;
}
