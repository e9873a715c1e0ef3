#include "sweep/sweep.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "parallel/placement.h"
#include "parallel/post.h"
#include "run/progress.h"
#include "sweep/design.h"
#include "sweep/desk.h"
#include "sweep/logbook.h"
#include "sweep/manifest.h"
#include "sweep/status.h"
#include "sweep/tables.h"
#include "sweep/trial.h"

// A job that is told to stop has time to tabulate no more cases than this.
enum { QUICK_TABLE = 20000 };

// One rank's view of its group.
typedef struct {
    const Team *everyone, *group;
    Desk *desk; // on rank 0
    bool dismissed;
    Text message;
} Crew;

static bool leads_other_group(const Crew *crew) {
    return !crew->desk && team_is_root(crew->group);
}

// The only order that can come during a case is to stop.
static bool attend(void *context) {
    Crew *crew = context;
    int from = 0;
    crew->dismissed |= leads_other_group(crew) && post_poll(crew->everyone, &from, &crew->message);
    return crew->desk ? desk_tend(crew->desk) : crew->dismissed;
}

static void report(void *context, const Account *account, const char *text) {
    Crew *crew = context;
    errand_pack(account, sizeof *account, text, &crew->message);
    if (crew->desk) {
        desk_own_report(crew->desk, &crew->message);
    } else if (leads_other_group(crew)) {
        post_send(crew->everyone, 0, &crew->message);
    }
}

static void fetch_order(Crew *crew, Text *order) {
    if (crew->desk) {
        desk_own_order(crew->desk, order);
    } else if (crew->dismissed) {
        errand_pack(&(Order){DISMISSED}, sizeof(Order), "", order);
    } else if (leads_other_group(crew)) {
        for (int from = 0, waits = 0; !post_poll(crew->everyone, &from, order); waits++) {
            post_pause(waits);
        }
    }
    team_broadcast_text(crew->group, order);
}

static void work(const Job *job, const Plan *plan, Crew *crew) {
    const Bench bench = {plan, crew->group, job->folder, job->limits, attend, report, crew};
    Text message = {0};
    for (;;) {
        Order order;
        fetch_order(crew, &message);
        const char *values = errand_unpack(&message, &order, sizeof order);
        if (order.number == DISMISSED) {
            break;
        }
        trial_run(&bench, order, values);
    }
    text_release(&message);
    text_release(&crew->message);
}

bool sweep_check(const Plan *plan, const Team *team, Error *error) {
    SweepSize size = {1, 1};
    const Design design = design_new(plan, &(Numbering){&size, 1});
    double coordinates[MAX_AXES];
    Text values = {0};
    design_point(&design, 0, coordinates);
    design_add_values(plan, coordinates, &values);
    const bool ok = trial_check(plan, team, text_string(&values), error);
    text_release(&values);
    return ok;
}

// A stop file is for all shards, so it stays until a job begins with none at work.
static void remove_old_stop_file(const Job *job, const Plan *plan, const Numbering *numbering) {
    char *path = format_string("%s/" STOP_FILE, job->folder);
    if (access(path, F_OK) == 0) {
        Ledger ledger = ledger_new(plan, numbering, job->folder, false);
        const Workers workers = live_workers(&ledger, NULL);
        if (workers.count == 0 && !getenv("SLURM_RESTART_COUNT")) {
            unlink(path);
        }
        free(workers.items);
        ledger_release(&ledger);
    }
    free(path);
}

// Only rank 0 gets the numbering. Its own group tries out a new sweep first.
static bool open_folder(const Job *job, const Plan *plan, const Team *group, Numbering *numbering,
                        Error *error) {
    const Team *team = job->team;
    const bool root = team_is_root(team);
    if (!team_agree(team, !root || manifest_read(job->folder, plan, numbering, error), error)) {
        return false;
    }
    const bool is_new = team_reduce_one(team, REDUCE_MAX, root && numbering->count == 0);
    const bool checks = is_new && team_rank(team) == team_rank(group);
    return team_agree(team, !checks || sweep_check(plan, group, error), error) &&
           team_agree(team, !root || manifest_settle(job->folder, plan, numbering, error), error);
}

bool sweep_refresh(const Plan *plan, const Numbering *numbering, const char *folder, Text *report,
                   Error *error) {
    Ledger ledger = ledger_new(plan, numbering, folder, true);
    Lock *lock = sweep_lock(folder, error);
    const bool ok =
        lock && ledger_update(&ledger, NULL, error) && tables_write(&ledger, folder, error);
    lock_release(lock);
    if (ok) {
        describe_sweep(&ledger, folder, report);
    }
    ledger_release(&ledger);
    return ok;
}

// Rank 0 alone. `error` holds the outcome of the work, unless that is done.
static bool conclude(const Job *job, const Plan *plan, const Numbering *numbering, bool done,
                     Text *out, Error *error) {
    if (!done && (error->status != STATUS_STOPPED || numbering_cases(numbering) > QUICK_TABLE)) {
        return false;
    }
    Error failure;
    if (!sweep_refresh(plan, numbering, job->folder, out, &failure)) {
        *error = failure;
        return false;
    }
    return done;
}

static bool run_cases(const Job *job, const Plan *plan, const Numbering *numbering,
                      SweepOptions options, Crew *crew, Error *error) {
    const bool root = team_is_root(job->team);
    if (root) {
        remove_old_stop_file(job, plan, numbering);
        crew->desk = desk_new(job, plan, numbering, team_size(crew->group), options.shard,
                              options.retry, error);
    }
    if (!team_agree(job->team, !root || crew->desk, error)) {
        return false;
    }
    print_warnings(job->messages, text_string(&plan->warnings));
    placement_warn(job->team, job->messages);
    work(job, plan, crew);
    return !root || desk_close(crew->desk, error);
}

bool sweep_run(const Job *job, const Plan *plan, SweepOptions options, Text *out, Error *error) {
    const Team *team = job->team;
    const int64_t size =
        plan->keys->ranks_per_case < team_size(team) ? plan->keys->ranks_per_case : team_size(team);
    // Ranks that are left over join the last group.
    const int groups = team_size(team) / (int)size;
    const int own = team_rank(team) / (int)size;
    Team *group = team_split(team, own < groups ? own : groups - 1);
    Numbering numbering = {0};
    bool ok = open_folder(job, plan, group, &numbering, error);
    if (ok) {
        ok = options.tables_only ||
             run_cases(job, plan, &numbering, options, &(Crew){team, group}, error);
        ok = team_agree(
            team, team_is_root(team) ? conclude(job, plan, &numbering, ok, out, error) : ok, error);
    }
    if (!ok && error->status == STATUS_STOPPED) {
        const Error cause = *error;
        error_set(error, STATUS_STOPPED, "%.1000s; run the same command to continue",
                  cause.message);
    }
    free(numbering.items);
    team_release(group);
    return ok;
}
