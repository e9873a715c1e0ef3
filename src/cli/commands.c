#include "cli/commands.h"

#include <inttypes.h>
#include <stdio.h>

#include "input/text/units.h"
#include "models/kinetic.h"
#include "run/loop.h"
#include "run/output/folder.h"
#include "run/output/history.h"
#include "run/progress.h"

static bool load(Setup *setup, const Team *team, const Arguments *arguments, Error *error) {
    *setup = (Setup){0};
    if (!arguments->operand) {
        return FAIL_INPUT(error, "no scenario is named; add one, such as inputs/bubble_net.ini");
    }
    return setup_load(setup, team, arguments->operand, arguments->overrides.items,
                      arguments->overrides.count, error);
}

static Job job_in(const char *folder, const Team *team, const Arguments *arguments) {
    return (Job){team, folder, arguments->limits, team_is_root(team) ? stderr : NULL};
}

// Takes over the summary, which is NULL unless the run finished.
static bool conclude(const Job *job, const Setup *setup, const Arguments *arguments,
                     json_t *summary, const Error *error) {
    const bool finished = summary != NULL;
    if (team_is_root(job->team) && finished) {
        print_outcome(setup, job->folder, summary, arguments->outcome);
    } else if (team_is_root(job->team) && error->status == STATUS_STOPPED) {
        print_outcome_so_far(setup, job->folder, arguments->outcome);
    }
    json_decref(summary);
    return finished;
}

static bool check_live_options(const Arguments *arguments, Error *error) {
    return arguments->live || !(arguments->watching.port > 0 || arguments->watching.pace > 0) ||
           FAIL_INPUT(error, "--port and --pace are for the live page; add --live");
}

// Gives the job the live page as its clients, if that is asked for.
static bool begin_page(Job *job, Clients *clients, const Setup *setup, const Arguments *arguments,
                       Error *error) {
    if (arguments->live && live_begin(clients, job->team, setup, arguments->watching, error)) {
        job->clients = clients;
    }
    return !arguments->live || job->clients;
}

// Without an output folder, one is named after `name`.
static bool run_setup(const Setup *setup, const Team *team, const Arguments *arguments,
                      const char *name, Error *error) {
    SCOPED Text folder = {0};
    bool ok = setup_check_memory(setup, team, error) &&
              folder_choose(team, arguments->output, name, arguments->overwrite, &folder, error);
    Job job = job_in(folder.chars, team, arguments);
    Clients clients = {0};
    ok = ok && begin_page(&job, &clients, setup, arguments, error) &&
         conclude(&job, setup, arguments, run_to_folder(&job, setup, arguments->overwrite, error),
                  error);
    if (job.clients) {
        live_end(&clients);
    }
    return ok;
}

bool command_run(const Team *team, const Arguments *arguments, Error *error) {
    if (!check_live_options(arguments, error)) {
        return false;
    }
    Setup setup;
    bool ok = load(&setup, team, arguments, error);
    if (ok && arguments->live && !setup.run->changes) {
        ((RunKeys *)scenario_next(&setup.scenario, &run_section, NULL)->values)->changes =
            copy_string(CHANGES_ALLOWED);
    }
    ok = ok && run_setup(&setup, team, arguments, arguments->operand, error);
    setup_release(&setup);
    return ok;
}

bool names_folder(const Arguments *arguments, Error *error) {
    return arguments->operand ||
           FAIL_INPUT(error, "no folder is named; add one, such as runs/bubble_net");
}

static bool is_sweep(const Team *team, const char *folder) {
    return team_reduce_one(team, REDUCE_MAX, team_is_root(team) && holds_sweep(folder));
}

static bool resume(Job *job, const Arguments *arguments, Error *error) {
    Resumption *resumption =
        resume_open(job, arguments->overrides.items, arguments->overrides.count, error);
    if (!resumption) {
        return false;
    }
    Clients clients = {0};
    const bool ok =
        begin_page(job, &clients, resume_setup(resumption), arguments, error) &&
        conclude(job, resume_setup(resumption), arguments, resume_go_on(resumption, error), error);
    if (job->clients) {
        live_end(&clients);
        job->clients = NULL;
    }
    resume_close(resumption);
    return ok;
}

bool command_resume(const Team *team, const Arguments *arguments, Error *error) {
    Job job = job_in(arguments->operand, team, arguments);
    return names_folder(arguments, error) && check_live_options(arguments, error) &&
           (!is_sweep(team, job.folder) ||
            FAIL_INPUT(error,
                       "%s holds a sweep; continue it with `baitball sweep`, or `baitball "
                       "converge` if that began it",
                       job.folder)) &&
           resume(&job, arguments, error);
}

static void print_on_root(const Team *team, const Text *report) {
    if (team_is_root(team)) {
        fputs(text_string(report), stdout);
    }
}

bool command_status(const Team *team, const Arguments *arguments, Error *error) {
    SCOPED Text report = {0};
    const bool ok = names_folder(arguments, error) &&
                    (is_sweep(team, arguments->operand) ? sweep_status
                     : arguments->given & OPTION_OUTCOME && arguments->outcome == OUTCOME_PLAIN
                         ? tell_outcome_of
                         : status_report)(team, arguments->operand, &report, error);
    print_on_root(team, &report);
    return ok;
}

bool run_plan(Plan *plan, const Team *team, const Arguments *arguments, Error *error) {
    SCOPED Text report = {0};
    const Job job = job_in(arguments->output, team, arguments);
    const bool ok = sweep_run(&job, plan, arguments->sweep, &report, error);
    print_on_root(team, &report);
    return ok;
}

bool command_sweep(const Team *team, const Arguments *arguments, Error *error) {
    if (!arguments->operand || !arguments->output) {
        return FAIL_INPUT(
            error, "a sweep needs its file and a folder; write: baitball sweep SWEEP -o DIR");
    }
    Plan plan;
    const bool ok = plan_load(&plan, team, arguments->operand, arguments->output,
                              arguments->overrides.items, arguments->overrides.count, error) &&
                    run_plan(&plan, team, arguments, error);
    plan_release(&plan);
    return ok;
}

bool command_rerun(const Team *team, const Arguments *arguments, Error *error) {
    int64_t number = -1;
    if (!arguments->second_operand || !parse_integer(arguments->second_operand, &number, error) ||
        number < 0) {
        return FAIL_INPUT(
            error,
            "name a sweep's folder and a number from its `case` column: baitball rerun DIR CASE");
    }
    SCOPED Text input = {0};
    SCOPED Text notices = {0};
    Setup setup = {0};
    SCOPED char *name = format_string("case_%" PRId64, number);
    bool ok = sweep_case_input(team, arguments->operand, number, &input, &notices, error) &&
              setup_read(&setup, team,
                         &(SetupSource){name, input.chars, arguments->overrides.items,
                                        arguments->overrides.count},
                         error);
    text_add(&setup.warnings, "%s", text_string(&notices));
    ok = ok && run_setup(&setup, team, arguments, name, error);
    setup_release(&setup);
    return ok;
}

bool names_sweep_file(const Team *team, const char *path) {
    Document document;
    const bool is_one = document_read(&document, team, path, &(Error){0}) &&
                        document_find(&document, "sweep", "scenario");
    document_release(&document);
    return is_one;
}

static bool check_sweep(const Team *team, const Arguments *arguments, Error *error) {
    Plan plan;
    SCOPED Text text = {0};
    const bool ok = plan_load(&plan, team, arguments->operand, arguments->output,
                              arguments->overrides.items, arguments->overrides.count, error) &&
                    sweep_check(&plan, team, error);
    if (ok) {
        print_warnings(team_is_root(team) ? stderr : NULL, text_string(&plan.warnings));
        plan_write(&plan, plan.keys->scenario, &text);
        text_add(&text, "\n; %" PRId64 " cases.\n", plan_points(&plan) * plan.keys->replicates);
    }
    print_on_root(team, &text);
    plan_release(&plan);
    return ok;
}

// The notes and the estimate are comments, so that the whole output is itself a scenario.
static void print_resolved(const Setup *setup, int ranks) {
    SCOPED Text text = {0};
    setup_write(setup, &text);
    const double bytes = setup_memory(setup, ranks);
    text_add(&text, "\n");
    scenario_write_notes(&setup->scenario, &text);
    printf("%s; Estimated memory: %s in all, on %d rank(s) of %s each.\n", text.chars,
           readable_bytes(bytes * ranks).chars, ranks, readable_bytes(bytes).chars);
}

// The fewest threads, as a power of two, that leave no more ranks than have work.
static void print_layout(const Setup *setup, const Team *team, double offered) {
    enum { MOST_THREADS = 128 };
    if (!setup->model->parallelism) {
        return;
    }
    const Parallelism most =
        setup->model->parallelism(&(ModelInput){&setup->scenario, setup->run, team});
    const double cores = floor(clamp(most.cores, 1, offered));
    double threads = 1;
    while (2 * threads <= fmin(cores, MOST_THREADS) && floor(cores / threads) > most.ranks) {
        threads *= 2;
    }
    printf("; Projected layout for %.0f core(s): %.0f rank(s) of %.0f thread(s).%s\n", offered,
           floor(cores / threads), threads,
           cores < offered ? " More would have too little to do." : "");
}

bool command_check(const Team *team, const Arguments *arguments, Error *error) {
    if (arguments->operand && names_sweep_file(team, arguments->operand)) {
        return check_sweep(team, arguments, error);
    }
    Setup setup;
    const bool for_elsewhere = arguments->ranks > 0;
    const bool ok = load(&setup, team, arguments, error) &&
                    (for_elsewhere || setup_check_memory(&setup, team, error));
    if (ok && team_is_root(team)) {
        print_warnings(stderr, text_string(&setup.warnings));
        print_resolved(&setup, for_elsewhere ? (int)arguments->ranks : team_size(team));
        if (for_elsewhere) {
            print_layout(&setup, team, (double)arguments->ranks);
        }
    }
    setup_release(&setup);
    return ok;
}

bool command_stability(const Team *team, const Arguments *arguments, Error *error) {
    Setup setup;
    SCOPED Text table = {0};
    const bool ok = load(&setup, team, arguments, error) &&
                    setup_check_memory(&setup, team, error) &&
                    stability_report(&setup, team, &table, error);
    fputs(text_string(&table), stdout);
    setup_release(&setup);
    return ok;
}
