#include "sweep/desk.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "parallel/post.h"
#include "store/files.h"
#include "sweep/logbook.h"
#include "sweep/manifest.h"
#include "sweep/pace.h"
#include "sweep/search/search.h"

#include "sweep/trial.h"

// Seconds: between the desk's rounds; between flushes; and that a search waits for absent shards.
#define ROUND_EVERY 0.5
#define FLUSH_EVERY 10.0
#define PATIENCE 3.0

typedef struct {
    int64_t number; // of the case in hand, or NO_CASE
    int64_t risk;   // that its records still show
    bool has_files, dismissed;
    Text values;
} Group;

struct Desk {
    const Job *job;
    Ledger ledger;
    Logbook logbook;
    Queue queue;
    Search *search;
    Group *groups;
    int group_count, group_size, busy;
    bool solitary; // a case is running that must do so alone
    bool stopping, has_news;
    Error why; // it is stopping, unless that is because the work is done
    Text message, own_order;
    Pace pace;
    double next_round, next_flush, blocked_since;
};

static void stop(Desk *desk, const Error *why) {
    if (!desk->stopping ||
        (why->status == STATUS_RUN_FAILED && desk->why.status != STATUS_RUN_FAILED)) {
        desk->why = *why;
    }
    desk->stopping = desk->has_news = true;
}

static void stop_by(Desk *desk, const char *cause) {
    Error why;
    error_set(&why, STATUS_STOPPED, "stopped by %s", cause);
    stop(desk, &why);
}

// After a failed write the file may end in a torn line, so nothing more is added.
static void write_record(Desk *desk, Record record) {
    Error error;
    if (desk->why.status != STATUS_RUN_FAILED && !logbook_write(&desk->logbook, record, &error)) {
        stop(desk, &error);
    }
}

static bool flush(Desk *desk) {
    Error error;
    desk->next_flush = clock_seconds() + FLUSH_EVERY;
    if (!logbook_flush(&desk->logbook, &error)) {
        stop(desk, &error);
    }
    return desk->why.status != STATUS_RUN_FAILED;
}

static void remove_checkpoints(const Desk *desk, int64_t number) {
    RestartFiles files = trial_files(desk->job->folder, number);
    restart_remove(&files);
    restart_files_release(&files);
}

static void record_end(Desk *desk, Group *group, const Account *account, char *text) {
    Text coordinates = {0};
    search_add_coordinates(
        desk->search, case_of_number(desk->ledger.numbering, group->number).point, &coordinates);
    Record record = {RECORD_END,
                     group->number,
                     .risk = -group->risk,
                     .ending = account->ending,
                     .seconds = account->seconds,
                     .time = account->time,
                     .coordinates = text_string(&coordinates),
                     .values = group->values.chars};
    record.reason = strsep(&text, "\n");
    record.names = text ? strsep(&text, "\n") : "";
    record.results = text ? text : "";
    write_record(desk, record);
    text_release(&coordinates);
    desk->pace.ended++;
    if (group->has_files && flush(desk)) {
        remove_checkpoints(desk, group->number);
    }
}

static void take_report(Desk *desk, Group *group, const Text *message) {
    Account account;
    char *text = errand_unpack(message, &account, sizeof account);
    if (account.kind == REPORT_ENDED) {
        record_end(desk, group, &account, text);
    } else if (group->risk > 0) {
        write_record(desk, (Record){RECORD_RISK, group->number, .risk = -group->risk});
    }
    group->risk = 0;
    group->has_files = true;
    if (account.kind == REPORT_STOPPED) {
        stop_by(desk, text);
    } else if (account.kind == REPORT_FAILED) {
        Error error;
        error_set(&error, STATUS_RUN_FAILED, "%s", text);
        stop(desk, &error);
    }
    if (account.kind != REPORT_SAVED) {
        group->number = NO_CASE;
        desk->busy--;
        desk->solitary = false;
        desk->has_news = true;
    }
}

static void send_order(Desk *desk, int group, Order order, const char *values) {
    errand_pack(&order, sizeof order, values, group == 0 ? &desk->own_order : &desk->message);
    if (group > 0) {
        post_send(desk->job->team, group * desk->group_size, &desk->message);
    }
}

// Returns false if there is nothing to give out now.
static bool give_case(Desk *desk, int index) {
    Group *group = &desk->groups[index];
    const int64_t number =
        desk->solitary
            ? NO_CASE
            : queue_next(&desk->queue, search_open_points(desk->search), desk->busy == 0);
    if (number == NO_CASE) {
        return false;
    }
    const Case which = case_of_number(desk->ledger.numbering, number);
    RestartFiles files = trial_files(desk->job->folder, number);
    group->has_files = restart_exists(&files);
    restart_files_release(&files);
    group->number = number;
    group->risk = (int64_t)desk->ledger.risks[number];
    text_clear(&group->values);
    search_add_values(desk->search, which.point, &group->values);
    if (group->risk >= RISK_TO_SET_ASIDE) {
        char reason[] = "the job died each time that it ran this case, alone too; `baitball rerun` "
                        "may show why";
        record_end(desk, group, &(Account){REPORT_ENDED, CASE_CRASHED}, reason);
        group->number = NO_CASE;
        return true;
    }
    desk->solitary = group->risk >= RISK_ALONE;
    group->risk = desk->solitary || desk->group_count == 1 ? RISK_ALONE : RISK_IN_COMPANY;
    write_record(desk, (Record){RECORD_RISK, number, .risk = group->risk});
    desk->busy++;
    send_order(
        desk, index,
        (Order){number, seed_of_case(desk->ledger.plan->keys->seed, which), group->has_files},
        group->values.chars);
    return true;
}

// Rank 0's own group comes last, since the desk is tended best while that is free.
static void give_orders(Desk *desk) {
    for (int index = desk->group_count; index-- > 0;) {
        Group *group = &desk->groups[index];
        while (!desk->stopping && group->number == NO_CASE && give_case(desk, index)) {
            desk->blocked_since = HUGE_VAL;
        }
    }
    desk->stopping |= desk->busy == 0 && queue_is_empty(&desk->queue);
    for (int index = 1; desk->stopping && index < desk->group_count; index++) {
        if (!desk->groups[index].dismissed) {
            desk->groups[index].dismissed = true;
            send_order(desk, index, (Order){DISMISSED}, "");
        }
    }
}

// A search goes on only when other shards have done their part of a batch.
static void look_to_other_shards(Desk *desk, double now) {
    Error error;
    if (!ledger_update(&desk->ledger, desk->logbook.path, &error)) {
        stop(desk, &error);
    }
    const Workers others = live_workers(&desk->ledger, &desk->queue.shard);
    desk->blocked_since = others.count > 0 || desk->busy > 0 ? now : fmin(desk->blocked_since, now);
    free(others.items);
    if (now - desk->blocked_since > PATIENCE) {
        stop_by(desk, "the search's need of results from shards that are not running");
    }
    desk->has_news = true;
}

static void make_round(Desk *desk, double now) {
    desk->next_round = now + ROUND_EVERY;
    char *stop_file = format_string("%s/" STOP_FILE, desk->job->folder);
    if (file_exists(stop_file)) {
        stop_by(desk, "the stop file");
    }
    free(stop_file);
    if (now >= desk->next_flush) {
        flush(desk);
    }
    if (desk->queue.shard.count > 1 && plan_searches(desk->ledger.plan) &&
        desk->busy < desk->group_count && !desk->stopping) {
        look_to_other_shards(desk, now);
    }
    pace_update(&desk->pace, &desk->ledger, desk->logbook.lock, now);
}

bool desk_tend(Desk *desk) {
    const Limits *limits = &desk->job->limits;
    for (int from = 0;
         desk->group_count > 1 && post_poll(desk->job->team, &from, &desk->message);) {
        take_report(desk, &desk->groups[from / desk->group_size], &desk->message);
    }
    const double now = clock_seconds();
    const char *cause = limits_reached(limits, now);
    if (cause && !desk->stopping && desk->pace.ended + desk->busy > 0) {
        stop_by(desk, cause);
    }
    if (now >= desk->next_round) {
        make_round(desk, now);
    }
    if (desk->has_news) {
        desk->has_news = false;
        give_orders(desk);
    }
    return desk->stopping;
}

void desk_own_order(Desk *desk, Text *order) {
    for (int waits = 0; !(desk_tend(desk) && desk->busy == 0) && desk->groups[0].number == NO_CASE;
         waits++) {
        post_pause(waits);
    }
    if (desk->groups[0].number == NO_CASE) {
        send_order(desk, 0, (Order){DISMISSED}, "");
    }
    text_clear(order);
    text_add_bytes(order, desk->own_order.chars, desk->own_order.length);
}

void desk_own_report(Desk *desk, const Text *report) {
    take_report(desk, &desk->groups[0], report);
}

// A job that died may have left the checkpoints of cases that it had already recorded.
static bool prepare_checkpoints(const Desk *desk, Error *error) {
    char *folder = format_string("%s/" CASE_FOLDER, desk->job->folder);
    DIR *listing = folder_create(folder, error) ? opendir(folder) : NULL;
    for (const struct dirent *entry = listing ? readdir(listing) : NULL; entry;
         entry = readdir(listing)) {
        char *end = NULL;
        const int64_t number = strtoll(entry->d_name, &end, 10);
        if (end != entry->d_name && number >= 0 && number < desk->ledger.cases &&
            !may_retry(desk->ledger.endings[number])) {
            remove_checkpoints(desk, number);
        }
    }
    const bool ok =
        listing ? closedir(listing) == 0
                : FAIL_INPUT(error, "cannot use the folder %s; check its permissions", folder);
    free(folder);
    return ok;
}

Desk *desk_new(const Job *job, const Plan *plan, const Numbering *numbering, int group_size,
               Shard shard, bool retry, Error *error) {
    Desk *desk = allocate(1, sizeof *desk);
    const int count = team_size(job->team) / group_size;
    *desk = (Desk){job,
                   ledger_new(plan, numbering, job->folder, false),
                   .queue = {&desk->ledger, shard, retry},
                   .groups = allocate((size_t)count, sizeof(Group)),
                   .group_count = count,
                   .group_size = group_size,
                   .has_news = true,
                   .pace = pace_start(job->messages, shard.count),
                   .blocked_since = HUGE_VAL};
    for (int i = 0; i < count; i++) {
        desk->groups[i].number = NO_CASE;
    }
    if (!logbook_open(&desk->logbook, &desk->ledger, shard, &desk->why) ||
        !prepare_checkpoints(desk, &desk->why)) {
        desk_close(desk, error);
        return NULL;
    }
    desk->search = search_new(&desk->ledger);
    desk->next_flush = clock_seconds() + FLUSH_EVERY;
    return desk;
}

bool desk_close(Desk *desk, Error *error) {
    flush(desk);
    pace_finish(&desk->pace);
    const bool ok = desk->why.status == STATUS_OK;
    *error = desk->why;
    for (int i = 0; i < desk->group_count; i++) {
        text_release(&desk->groups[i].values);
    }
    search_release(desk->search);
    logbook_close(&desk->logbook);
    ledger_release(&desk->ledger);
    text_release(&desk->message);
    text_release(&desk->own_order);
    free(desk->queue.suspects.items);
    free(desk->groups);
    free(desk);
    return ok;
}
