#include "sweep/status.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "run/progress.h"
#include "sweep/logbook.h"
#include "sweep/manifest.h"
#include "sweep/search/search.h"
#include "sweep/sweep.h"
#include "sweep/tables.h"

static void describe_tallies(const Ledger *ledger, Text *out) {
    const int64_t *tallies = ledger->tallies;
    const int64_t ended = ledger->cases - tallies[CASE_PENDING];
    text_add(out, "done: %" PRId64 " of %" PRId64 " cases (%.0f%%), in %.3g core-hours\n", ended,
             ledger->cases, floor(100 * (double)ended / (double)ledger->cases),
             ledger->seconds / 3600);
    text_add(out, "failed: %" PRId64, ended - tallies[CASE_FINISHED]);
    for (Ending ending = CASE_CRASHED; ending < CASE_FINISHED; ending++) {
        if (tallies[ending] > 0) {
            text_add(out, ", %" PRId64 " %s", tallies[ending], ending_names[ending]);
        }
    }
    text_add(out, "\n");
    if (ledger->damaged > 0) {
        text_add(out,
                 "passed over: %" PRId64 " torn or damaged record(s), whose cases are run again\n",
                 ledger->damaged);
    }
}

static void describe_pace(const Ledger *ledger, const Workers *workers, Text *out) {
    const double left = (double)ledger->tallies[CASE_PENDING];
    const double ended = (double)ledger->cases - left;
    double rate = 0;
    for (size_t i = 0; i < workers->count; i++) {
        rate += strtod(workers->items[i].state.news, NULL);
    }
    if (rate > 0) {
        text_add(out, "rate: %.4g cases an hour\nremaining: about %s\n", 3600 * rate,
                 clock_face(left / rate).chars);
    } else if (ledger->seconds > 0) {
        text_add(out, "rate: %.4g cases a core-hour\nremaining: %s of one core\n",
                 3600 * ended / ledger->seconds, clock_face(left * ledger->seconds / ended).chars);
    }
}

static void describe_point(const Ledger *ledger, const char *values, const double *means,
                           Text *out) {
    const Plan *plan = ledger->plan;
    for (size_t i = 0; i < plan->axis_count; i++) {
        const size_t length = strcspn(values, "\t");
        text_add(out, "  %s = %.*s\n", plan->axes[i].name, (int)length, values);
        values += length + (values[length] != '\0');
    }
    for (size_t i = 0; means && i < plan->criteria[FOR_GOAL].count; i++) {
        text_add(out, "  gives %s %.6g\n", plan->criteria[FOR_GOAL].items[i].entry->key, means[i]);
    }
}

// Over the replicates that every point has had the chance of, since one lucky case proves nothing.
static void describe_best(const Ledger *ledger, const Search *search, Text *out) {
    const SweepSize size = numbering_size(ledger->numbering);
    const int64_t rounds = (ledger->cases - ledger->tallies[CASE_PENDING]) / size.points;
    const int64_t replicates = plan_searches(ledger->plan) ? ledger->numbering->items[0].replicates
                               : rounds > 1                ? rounds
                                                           : 1;
    double *means = allocate(ledger->watched_count, sizeof *means);
    int64_t best = NO_CASE;
    double least = HUGE_VAL;
    for (int64_t point = 0; point < size.points; point++) {
        ledger_means(ledger, point, 0, 1, replicates, means);
        const double loss = goal_loss(&ledger->plan->criteria[FOR_GOAL], means);
        best = loss < least ? point : best;
        least = fmin(least, loss);
    }
    if (best != NO_CASE) {
        Text values = {0};
        search_add_values(search, best, &values);
        ledger_means(ledger, best, 0, 1, replicates, means);
        text_add(out, "best so far: case %" PRId64 ", as the mean of %" PRId64 " replicate(s)\n",
                 number_of_case(ledger->numbering, (Case){best, 0}), replicates);
        describe_point(ledger, text_string(&values), means, out);
        text_release(&values);
    }
    free(means);
}

static void describe_findings(Ledger *ledger, Text *out) {
    const Plan *plan = ledger->plan;
    Search *search = search_new(ledger);
    search_open_points(search);
    if (plan->criteria[FOR_GOAL].count > 0) {
        describe_best(ledger, search, out);
    }
    Text values = {0};
    if (search_add_estimate(search, &values)) {
        text_add(out, "estimate of the optimum, which noise misleads less:\n");
        describe_point(ledger, values.chars, NULL, out);
    }
    if (plan->criteria[FOR_MAP].count > 0) {
        Atlas atlas = atlas_of_all(ledger);
        text_add(out, "map: %zu of %zu cells are filled\n", atlas.filled.count, atlas.cell_count);
        atlas_release(&atlas);
    }
    text_release(&values);
    search_release(search);
}

void describe_sweep(Ledger *ledger, const char *folder, Text *out) {
    const Workers workers = live_workers(ledger, NULL);
    const SweepSize size = numbering_size(ledger->numbering);
    if (workers.count > 0) {
        text_add(out, "status: running, in %zu job(s), such as %s\n", workers.count,
                 workers.items[0].state.holder);
    } else {
        text_add(out, "status: %s\n",
                 ledger->tallies[CASE_PENDING] > 0 ? "unfinished, and no job is at work on it"
                                                   : "finished");
    }
    text_add(out, "design: %s, with %" PRId64 " point(s) of %" PRId64 " replicate(s)\n",
             design_names[ledger->plan->keys->design], size.points, size.replicates);
    describe_tallies(ledger, out);
    describe_pace(ledger, &workers, out);
    describe_findings(ledger, out);
    text_add(out, "table: %s/%s%s\n", folder, table_files[TABLE_RESULTS],
             ledger->tallies[CASE_PENDING] > 0
                 ? "; `baitball sweep` with --tables brings it up to date"
                 : "");
    free(workers.items);
}

bool sweep_status(const Team *team, const char *folder, Text *report, Error *error) {
    Plan plan;
    Numbering numbering = {0};
    bool ok = manifest_load(folder, team, &plan, &numbering, error);
    if (ok && team_is_root(team)) {
        Ledger ledger = ledger_new(&plan, &numbering, folder, false);
        ok = ledger_update(&ledger, NULL, error);
        if (ok) {
            describe_sweep(&ledger, folder, report);
        }
        ledger_release(&ledger);
    }
    free(numbering.items);
    plan_release(&plan);
    return team_agree(team, ok, error);
}
