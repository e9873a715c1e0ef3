// Sets up one case of a plan, from its scenario and a value for each axis.
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sweep/plan/plan.h"

// run.changes counts in steps, so at a shorter step its counts must grow to keep their times.
// Returns an override, which the caller frees.
static char *rescaled_changes(const char *changes, double factor) {
    Text text = {0};
    text_add(&text, "run.changes=");
    for (const char *item = changes; item; item = item_of_list(item, 1)) {
        char *rest = NULL;
        const double step = (double)strtoll(item, &rest, 10);
        text_add(&text, "%s", item == changes ? "" : ", ");
        if (rest != item) {
            text_add(&text, "%.0f", step * factor);
        }
        text_add(&text, "%.*s", (int)strcspn(rest, ","), rest);
    }
    return text.chars;
}

// `value` ends at a tab. The caller frees the override.
static char *axis_override(const Plan *plan, const Axis *axis, const char *value) {
    SCOPED char *alone = format_string("%.*s", (int)strcspn(value, "\t"), value);
    const InputFile *file = input_files_find(&plan->files, alone);
    return format_string("%s=%s", axis->name, file ? file->source : alone);
}

static bool set_up_case(const Plan *plan, const Team *team, const char *values, int64_t seed,
                        bool as_resumed, Setup *setup, Error *error) {
    Strings overrides = {0};
    LIST_PUSH(overrides, format_string("run.seed=%" PRId64, seed));
    if (plan_converges(plan) && plan->base.run->changes) {
        LIST_PUSH(overrides, rescaled_changes(plan->base.run->changes,
                                              plan_coarse_step(plan) / strtod(values, NULL)));
    }
    FOR_EACH(const InputFile, file, plan->files) {
        if (file->key && strcmp(file->source, file->path) != 0) {
            LIST_PUSH(overrides, format_string("%s=%s", file->key, file->source));
        }
    }
    for (size_t i = 0; i < plan->axis_count; i++) {
        LIST_PUSH(overrides, axis_override(plan, &plan->axes[i], values));
        values += strcspn(values, "\t");
        values += *values != '\0';
    }
    LIST_PUSH(overrides, format_string("run.format_version=%" PRId64, plan->keys->format_version));
    const SetupSource source = {SCENARIO_FILE, plan->scenario.chars,
                                (const char *const *)overrides.items, overrides.count, as_resumed};
    const bool ok = setup_read(setup, team, &source, error) &&
                    match_check_film(&plan->criteria[FOR_GOAL], setup, error);
    strings_release(&overrides);
    return ok;
}

bool plan_setup(const Plan *plan, const Team *team, const char *values, int64_t seed, Setup *setup,
                Error *error) {
    return set_up_case(plan, team, values, seed, false, setup, error);
}

bool plan_preview(const Plan *plan, const Team *team, const char *values, Setup *setup) {
    return set_up_case(plan, team, values, 0, true, setup, &(Error){0});
}
