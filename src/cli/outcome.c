#include "cli/commands.h"

#include <stdio.h>

#include "run/output/folder.h"
#include "run/output/history.h"

static void print_plain(const Setup *setup, const char *folder, bool is_early) {
    RunHistory history = history_read(setup, folder);
    SCOPED Text text = {0};
    if (is_early) {
        text_add(&text, "So far, as measured at t = %.9g:\n", history.measured);
    }
    history_closing_lines(&history, &text);
    fputs(text.chars, stdout);
    history_release(&history);
}

bool tell_outcome_of(const Team *team, const char *folder, Text *lines, Error *error) {
    Setup setup = {0};
    SCOPED char *input = format_string("%s/" INPUT_FILE, folder);
    const bool ok = folder_check_run(team, folder, error) &&
                    setup_read(&setup, team, &(SetupSource){input, .resuming = true}, error);
    if (ok && team_is_root(team)) {
        RunHistory history = history_read(&setup, folder);
        history_tell_status(&history, lines);
        history_tell_outcome(&history, lines);
        history_tell_warnings(&history, lines);
        history_release(&history);
    }
    setup_release(&setup);
    return ok;
}

void print_outcome(const Setup *setup, const char *folder, json_t *summary, OutcomeStyle style) {
    const json_t *performance = json_object_get(summary, "performance");
    printf("Finished: t = %.9g after %lld steps, in %.3g s of stepping and %.3g s of output.\n",
           json_number_value(json_object_get(summary, "time")),
           json_integer_value(json_object_get(performance, "steps")),
           json_number_value(json_object_get(performance, "loop_seconds")),
           json_number_value(json_object_get(performance, "output_seconds")));
    if (style == OUTCOME_PLAIN) {
        print_plain(setup, folder, false);
    } else {
        const char *name = NULL;
        json_t *value = NULL;
        json_object_foreach(json_object_get(summary, "results"), name, value) {
            printf(json_is_integer(value) ? "  %-28s %.0f\n" : "  %-28s %.4g\n", name,
                   json_number_value(value));
        }
    }
    printf("The results are in %s\n", folder);
}

void print_outcome_so_far(const Setup *setup, const char *folder, OutcomeStyle style) {
    if (style == OUTCOME_PLAIN) {
        print_plain(setup, folder, true);
        fflush(stdout); // the reason for stopping follows, on stderr
    }
}
