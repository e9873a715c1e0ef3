#include "sweep/records/record_log.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "baitball/baitball.h"
#include "run/output/build_info.h"
#include "store/files/files.h"

#define LOCK_SUFFIX ".lock"

static char *path_of(const CaseIndex *case_index, Shard shard, const char *suffix) {
    return format_string("%s/%" PRId64 "-of-%" PRId64 "%s", case_index->folder, shard.index,
                         shard.count, suffix);
}

// Every shard that has a lock file, whose job may be dead.
static LiveJobs locked_shards(const CaseIndex *case_index) {
    LiveJobs jobs = {0};
    DIR *listing = opendir(case_index->folder);
    for (const struct dirent *entry = listing ? readdir(listing) : NULL; entry;
         entry = readdir(listing)) {
        char *rest = NULL;
        LiveJob job = {{strtoll(entry->d_name, &rest, 10)}};
        job.shard.count = strncmp(rest, "-of-", 4) == 0 ? strtoll(rest + 4, &rest, 10) : 0;
        if (strcmp(rest, LOCK_SUFFIX) == 0) {
            SCOPED char *path = path_of(case_index, job.shard, LOCK_SUFFIX);
            lock_notice(path);
            LIST_PUSH(jobs, job);
        }
    }
    if (listing) {
        closedir(listing);
    }
    return jobs;
}

LiveJobs live_jobs(const CaseIndex *case_index) {
    SCOPED const LiveJobs locked = locked_shards(case_index);
    LiveJobs jobs = {0};
    FOR_EACH(LiveJob, job, locked) {
        SCOPED char *path = path_of(case_index, job->shard, LOCK_SUFFIX);
        if (lock_is_held(path, &job->state)) {
            LIST_PUSH(jobs, *job);
        }
    }
    return jobs;
}

// A job with another count of shards would run the same cases, so it is refused. Its lock is taken
// rather than looked at, since a job that was killed a moment ago may still look alive.
static bool check_alone(const CaseIndex *case_index, Shard shard, Error *error) {
    SCOPED const LiveJobs jobs = locked_shards(case_index);
    bool ok = true;
    for (size_t i = 0; ok && i < jobs.count; i++) {
        if (jobs.items[i].shard.count != shard.count) {
            SCOPED char *path = path_of(case_index, jobs.items[i].shard, LOCK_SUFFIX);
            Lock *lock = lock_take(path, "the sweep, cut into another number of shards,", 0, error);
            ok = lock != NULL;
            lock_release(lock);
        }
    }
    return ok;
}

static bool append(RecordLog *record_log, const Record *record, Error *error) {
    record_format(record, &record_log->line);
    record_log->unflushed = true;
    const bool ok = file_write_all(record_log->file, record_log->path, &record_log->line, error);
    text_clear(&record_log->line);
    return ok;
}

static bool states_this_version(const RecordLog *record_log) {
    const CaseIndex *case_index = record_log->case_index;
    for (size_t i = 0; i < case_index->files.count; i++) {
        if (strcmp(case_index->files.items[i].path, record_log->path) == 0) {
            return case_index->files.items[i].version == FORMAT_VERSION;
        }
    }
    return false;
}

// A torn last line is given its line break, so that it does not spoil the next record.
static bool open_file(RecordLog *record_log, Error *error) {
    record_log->file = open(record_log->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    const off_t size = record_log->file >= 0 ? lseek(record_log->file, 0, SEEK_END) : -1;
    char last = '\n';
    if (size < 0 || (size > 0 && pread(record_log->file, &last, 1, size - 1) != 1)) {
        return cannot_open(record_log->path, errno, error);
    }
    if (last == '\n' && states_this_version(record_log)) {
        return true;
    }
    text_add(&record_log->line, "%s", last == '\n' ? "" : "\n");
    return append(record_log, &(Record){RECORD_FORMAT, FORMAT_VERSION}, error) &&
           file_flush(record_log->case_index->folder, error);
}

bool record_log_open(RecordLog *record_log, CaseIndex *case_index, Shard shard, Error *error) {
    *record_log = (RecordLog){case_index, path_of(case_index, shard, RECORD_SUFFIX), .file = -1};
    text_add(&record_log->version, "%s (%s)", BAITBALL_VERSION, build_revision);
    SCOPED char *path = path_of(case_index, shard, LOCK_SUFFIX);
    record_log->lock = folder_create(case_index->folder, error)
                           ? lock_take(path, shard.count > 1 ? "this shard" : "the sweep", 0, error)
                           : NULL;
    return record_log->lock && check_alone(case_index, shard, error) &&
           case_index_update(case_index, NULL, error) && open_file(record_log, error) &&
           case_index_update(case_index, NULL, error);
}

bool record_log_close(RecordLog *record_log, Error *error) {
    const bool ok = record_log->file < 0 || close(record_log->file) == 0 ||
                    cannot_write(record_log->path, errno, error);
    lock_release(record_log->lock);
    text_release(&record_log->version);
    free(record_log->path);
    free(record_log->columns.items);
    text_release(&record_log->line);
    return ok;
}

// Each job names its columns afresh, so no file depends on another.
static bool name_columns(RecordLog *record_log, Record *end, Error *error) {
    end->columns = text_checksum(end->names, strlen(end->names));
    for (size_t i = 0; i < record_log->columns.count; i++) {
        if (record_log->columns.items[i] == end->columns) {
            return true;
        }
    }
    LIST_PUSH(record_log->columns, end->columns);
    const Record record = {RECORD_COLUMNS, end->columns, end->names};
    case_index_take(record_log->case_index, &record);
    return append(record_log, &record, error);
}

bool record_log_write(RecordLog *record_log, Record record, Error *error) {
    if (record.ending == CASE_FINISHED && !name_columns(record_log, &record, error)) {
        return false;
    }
    record.version = record_log->version.chars;
    case_index_take(record_log->case_index, &record);
    return append(record_log, &record, error);
}

bool record_log_flush(RecordLog *record_log, Error *error) {
    const bool ok = !record_log->unflushed || fdatasync(record_log->file) == 0 ||
                    cannot_write(record_log->path, errno, error);
    record_log->unflushed = false;
    return ok;
}
