#include <stdlib.h>

#include "run/loop.h"
#include "run/output/folder.h"
#include "run/run.h"
#include "store/files/files.h"
#include "tracks/tracks.h"

struct Resumption {
    Run run;
    Checkpoint checkpoint;
    Setup setup;
    Text warnings; // about the checkpoints
};

// The folder's input.ini governs, since it has any duration that was given after the checkpoint.
// But it and the overrides must leave the model as it was.
static bool load_setup(Resumption *resumption, const char *const *overrides, size_t count,
                       Error *error) {
    const Job *job = resumption->run.job;
    const bool resuming = resumption->checkpoint.reader != NULL;
    SCOPED char *path = format_string("%s/" INPUT_FILE, job->folder);
    SCOPED Text stored = {0};
    if (resuming) {
        restart_input(&resumption->checkpoint, &stored);
    }
    bool has_input = team_is_root(job->team) && file_exists(path);
    team_broadcast(job->team, &has_input, sizeof has_input);
    const SetupSource then = {path, stored.chars, .resuming = resuming};
    const SetupSource now = {path, has_input ? NULL : stored.chars, overrides, count, resuming};
    return setup_reread(&resumption->setup, job->team, now, then, error);
}

static bool load_state(Resumption *resumption, Error *error) {
    Run *run = &resumption->run;
    Checkpoint *checkpoint = &resumption->checkpoint;
    if (checkpoint->reader) {
        simulation_load(&run->simulation, &resumption->setup, checkpoint);
    } else if (!simulation_start(&run->simulation, &resumption->setup, run->job->team, error)) {
        return false;
    }
    run->recorder = recorder_new(&run->simulation, run->job->folder);
    if (!checkpoint->reader) {
        text_add(&resumption->warnings,
                 "there is no checkpoint yet, so the run starts again from t = 0\n");
        return true;
    }
    recorder_serialise(&run->recorder, checkpoint);
    run->warnings_shown = run->simulation.warnings_loaded;
    Reader *reader = checkpoint->reader;
    checkpoint->reader = NULL;
    return reader_close(reader, error);
}

// A run's end may lie within its last step, but no earlier.
static bool check_duration(const Resumption *resumption, double time, Error *error) {
    const Setup *setup = &resumption->setup;
    return setup->run->end > time - setup->run->dt * (1 - 1e-9) ||
           FAIL_KEY(error, scenario_next(&setup->scenario, &run_section, NULL), "duration",
                    "the run has already reached t = %.9g; write that or more", time);
}

// A run with no duration has finished for good, unless it has only now been given none.
static bool is_extended(const Setup *setup, double reached) {
    const Entry *given = document_find(&setup->document, run_section.name, "duration");
    return isnan(setup->run->duration) ? given && !given->line
                                       : reached < setup->run->duration * (1 - 1e-13);
}

json_t *resume_go_on(Resumption *resumption, Error *error) {
    Run *run = &resumption->run;
    const Job *job = run->job;
    const Reader *reader = resumption->checkpoint.reader;
    json_auto_t *last = summary_share(job->team, job->folder);
    const double reached = json_number_value(json_object_get(last, "time"));
    const bool finished = summary_has_status(last, "finished");
    json_t *summary = NULL;
    if (!check_duration(resumption, finished ? reached : reader ? reader_time(reader) : 0, error)) {
        summary = NULL;
    } else if (finished && !is_extended(&resumption->setup, reached)) {
        summary = json_incref(last);
    } else if (load_state(resumption, error)) {
        run->record.earlier = summary_earlier(last, run->simulation.steps);
        print_warnings(job->messages, text_string(&resumption->warnings));
        summary = run_onwards(run, error);
    }
    return summary;
}

static bool check_simulated(const Job *job, Error *error) {
    return team_agree(job->team,
                      !team_is_root(job->team) || !is_import(job->folder) ||
                          FAIL_INPUT(error,
                                     "%s holds an import; to simulate on from it, name it as a "
                                     "species' start_file, with a start_frame",
                                     job->folder),
                      error);
}

static bool check_no_added_rules(const Resumption *resumption, Error *error) {
    SCOPED Text rules = {0};
    if (resumption->checkpoint.reader) {
        restart_added_rules(&resumption->checkpoint, &rules);
    }
    return rules.length == 0 ||
           FAIL_INPUT(error,
                      "%s was saved by a program that added a rule of its own (%.*s); go on in "
                      "Python, with Simulation.load and add_rule",
                      resumption->run.job->folder, (int)strcspn(rules.chars, "\n"), rules.chars);
}

Resumption *resume_open(const Job *job, const char *const *overrides, size_t override_count,
                        Error *error) {
    Resumption *resumption = allocate(1, sizeof *resumption);
    Run *run = &resumption->run;
    *run = run_new(job);
    if (check_simulated(job, error) && folder_check_run(job->team, job->folder, error) &&
        run_lock(run, error) &&
        restart_open(job->team, &run->checkpoints, &resumption->checkpoint, &resumption->warnings,
                     error) &&
        check_no_added_rules(resumption, error) &&
        load_setup(resumption, overrides, override_count, error)) {
        return resumption;
    }
    resume_close(resumption);
    return NULL;
}

const Setup *resume_setup(const Resumption *resumption) {
    return &resumption->setup;
}

void resume_close(Resumption *resumption) {
    if (resumption->checkpoint.reader) {
        reader_close(resumption->checkpoint.reader, &(Error){0});
    }
    run_release(&resumption->run);
    setup_release(&resumption->setup);
    text_release(&resumption->warnings);
    free(resumption);
}
