#include "sweep/logbook.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "store/files.h"

#define LOCK_SUFFIX ".lock"

static char *path_of(const Ledger *ledger, Shard shard, const char *suffix) {
    return format_string("%s/%" PRId64 "-of-%" PRId64 "%s", ledger->folder, shard.index,
                         shard.count, suffix);
}

Workers live_workers(const Ledger *ledger, const Shard *own) {
    Workers workers = {0};
    DIR *listing = opendir(ledger->folder);
    for (const struct dirent *entry = listing ? readdir(listing) : NULL; entry;
         entry = readdir(listing)) {
        char *rest = NULL;
        Worker worker = {{strtoll(entry->d_name, &rest, 10)}};
        worker.shard.count = strncmp(rest, "-of-", 4) == 0 ? strtoll(rest + 4, &rest, 10) : 0;
        const bool is_own =
            own && own->index == worker.shard.index && own->count == worker.shard.count;
        char *path = path_of(ledger, worker.shard, LOCK_SUFFIX);
        if (strcmp(rest, LOCK_SUFFIX) == 0 && !is_own && lock_is_held(path, &worker.state)) {
            LIST_PUSH(workers, worker);
        }
        free(path);
    }
    if (listing) {
        closedir(listing);
    }
    return workers;
}

// Shards of another count would run the same cases. Their locks are tried in earnest, since one
// that was killed a moment ago may still look alive.
static bool check_alone(const Ledger *ledger, Shard shard, Error *error) {
    const Workers workers = live_workers(ledger, &shard);
    bool ok = true;
    for (size_t i = 0; ok && i < workers.count; i++) {
        if (workers.items[i].shard.count != shard.count) {
            char *path = path_of(ledger, workers.items[i].shard, LOCK_SUFFIX);
            Lock *lock = lock_take(path, "the sweep, cut into another number of shards,", 0, error);
            ok = lock != NULL;
            lock_release(lock);
            free(path);
        }
    }
    free(workers.items);
    return ok;
}

static bool append(Logbook *logbook, const Record *record, Error *error) {
    record_format(record, &logbook->line);
    logbook->unflushed = true;
    const bool ok = file_write_all(logbook->file, logbook->path, &logbook->line, error);
    text_clear(&logbook->line);
    return ok;
}

// A last line that was torn is ended, so that it spoils no other.
static bool open_file(Logbook *logbook, Error *error) {
    logbook->file = open(logbook->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    const off_t size = logbook->file >= 0 ? lseek(logbook->file, 0, SEEK_END) : -1;
    char last = '\n';
    if (size < 0 || (size > 0 && pread(logbook->file, &last, 1, size - 1) != 1)) {
        return FAIL_INPUT(error, "cannot write %s: %s", logbook->path, strerror(errno));
    }
    if (size > 0 && last == '\n') {
        return true;
    }
    text_add(&logbook->line, "%s", last == '\n' ? "" : "\n");
    return append(logbook, &(Record){RECORD_FORMAT, FORMAT_VERSION}, error) &&
           file_flush(logbook->ledger->folder, error);
}

bool logbook_open(Logbook *logbook, Ledger *ledger, Shard shard, Error *error) {
    *logbook = (Logbook){ledger, path_of(ledger, shard, RECORD_SUFFIX), .file = -1};
    char *path = path_of(ledger, shard, LOCK_SUFFIX);
    logbook->lock = folder_create(ledger->folder, error)
                        ? lock_take(path, shard.count > 1 ? "this shard" : "the sweep", 0, error)
                        : NULL;
    free(path);
    return logbook->lock && check_alone(ledger, shard, error) &&
           ledger_update(ledger, NULL, error) && open_file(logbook, error) &&
           ledger_update(ledger, NULL, error);
}

void logbook_close(Logbook *logbook) {
    if (logbook->path && logbook->file >= 0) {
        close(logbook->file);
    }
    lock_release(logbook->lock);
    free(logbook->path);
    free(logbook->columns.items);
    text_release(&logbook->line);
}

// Each job names its columns afresh, so no file depends on another.
static bool name_columns(Logbook *logbook, Record *end, Error *error) {
    end->columns = text_checksum(end->names, strlen(end->names));
    for (size_t i = 0; i < logbook->columns.count; i++) {
        if (logbook->columns.items[i] == end->columns) {
            return true;
        }
    }
    LIST_PUSH(logbook->columns, end->columns);
    const Record record = {RECORD_COLUMNS, end->columns, end->names};
    ledger_take(logbook->ledger, &record);
    return append(logbook, &record, error);
}

bool logbook_write(Logbook *logbook, Record record, Error *error) {
    if (record.ending == CASE_FINISHED && !name_columns(logbook, &record, error)) {
        return false;
    }
    ledger_take(logbook->ledger, &record);
    return append(logbook, &record, error);
}

bool logbook_flush(Logbook *logbook, Error *error) {
    const bool ok = !logbook->unflushed || fdatasync(logbook->file) == 0 ||
                    FAIL_RUN(error, "cannot write %s: %s", logbook->path, strerror(errno));
    logbook->unflushed = false;
    return ok;
}
