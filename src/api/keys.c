// The public interface: reading and changing keys.
#include <string.h>

#include "api/guard.h"

#define FORGOTTEN                                                                                  \
    "run.changes was full, and has dropped the changes that no longer hold; a checkpoint still "   \
    "goes on as ever, but the resolved input will not repeat the run\n"

static bool format_key(BaitballSimulation *simulation, const char *name, Error *error) {
    Simulation *inner = &simulation->inner;
    const Section *section = NULL;
    const Key *key = scenario_find_key(&inner->setup->scenario, name, &section, error);
    if (!key) {
        return FAIL_WITHIN(error, "%.200s: ", name);
    }
    text_clear(&simulation->text);
    handle_swap_changes(simulation);
    changes_apply(&inner->changes, inner->steps);
    key_format(key, section->values, &simulation->text);
    changes_undo(&inner->changes, inner->steps);
    handle_swap_changes(simulation);
    return true;
}

const char *baitball_key(BaitballSimulation *simulation, const char *name, BaitballError *error) {
    const bool ok =
        GUARDED(simulation, CHANGES_STATE, error, format_key(simulation, name, &guard.error));
    return ok ? text_string(&simulation->text) : NULL;
}

static bool format_input(BaitballSimulation *simulation) {
    text_clear(&simulation->text);
    handle_swap_changes(simulation);
    setup_write(simulation->inner.setup, &simulation->text);
    handle_swap_changes(simulation);
    return true;
}

const char *baitball_input(BaitballSimulation *simulation, BaitballError *error) {
    const bool ok = GUARDED(simulation, CHANGES_STATE, error, format_input(simulation));
    return ok ? text_string(&simulation->text) : NULL;
}

// All or none take effect. Adds up the bytes that they need in run.changes.
static bool check_assignments(Simulation *simulation, const char *const *assignments, size_t *bytes,
                              Error *error) {
    for (const char *const *one = assignments; *one; one++) {
        if (strpbrk(*one, ",;#\r\n")) {
            return FAIL_INPUT(error, "'%.80s': write SECTION.KEY=VALUE, with one value", *one);
        }
        *bytes += strlen(*one) + sizeof ", 1000000000000";
    }
    return setup_check_changes(simulation->setup, simulation->team, &simulation->changes,
                               simulation->steps, assignments, error);
}

static bool make_room(Simulation *simulation, const RunKeys *run, size_t bytes, Error *error) {
    if (strlen(run->changes) + bytes < MAX_CHANGES_BYTES) {
        return true;
    }
    changes_forget_past(&simulation->changes, &simulation->setup->scenario, simulation->steps);
    if (!strstr(text_string(&simulation->warnings), FORGOTTEN)) {
        text_add(&simulation->warnings, FORGOTTEN);
    }
    return strlen(run->changes) + bytes < MAX_CHANGES_BYTES ||
           FAIL_INPUT(error, "run.changes is full; start another run");
}

static bool set_keys(Simulation *simulation, const char *const *assignments, Error *error) {
    const Setup *setup = simulation->setup;
    RunKeys *run = scenario_next(&setup->scenario, &run_section, NULL)->values;
    size_t bytes = 0;
    if (!check_assignments(simulation, assignments, &bytes, error)) {
        return false;
    }
    run->changes = run->changes ? run->changes : copy_string(CHANGES_ALLOWED);
    bool ok = make_room(simulation, run, bytes, error);
    for (; ok && *assignments; assignments++) {
        ok = changes_add(&simulation->changes, &setup->scenario, simulation->steps, *assignments,
                         error);
    }
    return ok;
}

bool baitball_set_keys(BaitballSimulation *simulation, const char *const *assignments,
                       BaitballError *error) {
    handle_swap_changes(simulation);
    const bool ok = GUARDED(simulation, CHANGES_STATE, error,
                            count_strings(assignments) == 0 ||
                                set_keys(&simulation->inner, assignments, &guard.error));
    handle_swap_changes(simulation);
    return ok;
}
