// `baitball status` for a run. It reads the folder, changes nothing, and is safe while a job writes
// there.
#include "run/output/history.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "run/output/folder.h"
#include "run/output/summary.h"
#include "run/progress.h"
#include "run/restart.h"
#include "store/files/files.h"
#include "store/files/lock.h"

// NaN if the run has none, or its input cannot be read.
static double duration_of(const Team *team, const char *folder) {
    SCOPED char *path = format_string("%s/" INPUT_FILE, folder);
    Document document;
    const Entry *entry = document_read(&document, team, path, &(Error){0})
                             ? document_find(&document, "run", "duration")
                             : NULL;
    const double duration =
        entry && strcasecmp(entry->value, "auto") != 0 ? strtod(entry->value, NULL) : (double)NAN;
    document_release(&document);
    return duration;
}

static void describe_checkpoint(const Team *team, const char *folder, Text *out) {
    RestartFiles files = restart_files(folder, CHECKPOINT_STEM);
    bool has_latest = file_exists(files.latest);
    team_broadcast(team, &has_latest, sizeof has_latest);
    const char *path = has_latest ? files.latest : files.previous;
    ReadFault fault;
    Error error;
    Reader *reader = reader_open(team, path, false, &fault, &error);
    struct stat status;
    if (stat(path, &status) != 0) {
        text_add(out, "checkpoint: none\n");
    } else if (reader) {
        text_add(out, "checkpoint: t = %.9g, step %" PRId64 ", %s, written %s ago\n",
                 reader_time(reader), reader_step(reader),
                 readable_bytes((double)status.st_size).chars,
                 clock_face(difftime(time(NULL), status.st_mtime)).chars);
    } else {
        text_add(out, "checkpoint: %s\n", error.message);
    }
    if (reader) {
        reader_close(reader, &error);
    }
    restart_files_release(&files);
}

// The first column is the time.
static void describe_last_row(const CsvTable *metrics, Text *out) {
    for (size_t i = 0; metrics->rows > 0 && i < metrics->columns.count; i++) {
        const CsvSeries *series = &metrics->columns.items[i];
        const double number = series->values.items[metrics->rows - 1];
        if (i == 0) {
            text_add(out, "measures at t = %.9g:\n", number);
        } else if (!isnan(number)) {
            text_add(out, number == floor(number) ? "  %-28s %.0f\n" : "  %-28s %.4g\n",
                     series->name, number);
        }
    }
}

// Returns whether the run can be resumed.
static bool describe_state(const char *folder, const json_t *summary, double time, double duration,
                           Text *out) {
    SCOPED char *path = format_string("%s/" LOCK_FILE, folder);
    LockState lock = {""};
    const bool live = lock_is_held(path, &lock);
    const char *status = json_string_value(json_object_get(summary, "status"));
    const char *reason = json_string_value(json_object_get(summary, "reason"));
    const bool killed = !live && (!status || summary_has_status(summary, "running"));
    time = fmax(time, json_number_value(json_object_get(summary, "time")));
    char *rest = lock.news;
    if (live) {
        time = *lock.news ? strtod(lock.news, &rest) : time;
        text_add(out, "status: running, as %s\n", lock.holder);
    } else if (killed) {
        text_add(out, "status: killed\n");
    } else {
        text_add(out, "status: %s%s%s\n", status,
                 !reason                                  ? ""
                 : summary_has_status(summary, "stopped") ? " by "
                                                          : ": ",
                 reason ? reason : "");
    }
    text_add(out, "progress: t = %.9g", time);
    if (!isnan(duration)) {
        text_add(out, " of %.9g (%.0f%%)", duration,
                 duration > 0 ? floor(100 * fmin(time / duration, 1)) : 100);
    }
    if (live && *rest) {
        text_add(out, ", about %s remaining", clock_face(strtod(rest, NULL)).chars);
    }
    text_add(out, "\n");
    return !live && !summary_has_status(summary, "finished");
}

bool status_report(const Team *team, const char *folder, Text *report, Error *error) {
    if (!folder_check_run(team, folder, error)) {
        return false;
    }
    CsvTable metrics = csv_table_read(folder, METRICS_FILE, 0, NULL);
    json_auto_t *summary = summary_share(team, folder);
    const double time = metrics.rows > 0 ? metrics.columns.items->high : 0;
    const bool resumable = describe_state(folder, summary, time, duration_of(team, folder), report);
    describe_checkpoint(team, folder, report);
    if (resumable) {
        text_add(report, "continue with: baitball resume ");
        text_add_shell_word(report, folder);
        text_add(report, "\n");
    }
    describe_last_row(&metrics, report);
    csv_table_release(&metrics);
    return true;
}
