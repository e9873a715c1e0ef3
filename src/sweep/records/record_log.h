// One shard's record file, which one job at a time appends to. Not collective.
#pragma once

#include "store/files/lock.h"
#include "sweep/records/case_index.h"

typedef struct {
    CaseIndex *case_index;
    char *path;
    Lock *lock;
    int file;
    bool unflushed;
    LIST(int64_t) columns; // checksums of the lists of result names that this job has written
    Text line, version;
} RecordLog;

// Takes the shard's lock, and then reads every record into the index. Close the log even after a
// failure.
bool record_log_open(RecordLog *record_log, CaseIndex *case_index, Shard shard, Error *error);
bool record_log_close(RecordLog *record_log, Error *error);

// Appends a record, and adds it to the index. For a finished case, `columns` is set from `names`.
// The version is this program's.
bool record_log_write(RecordLog *record_log, Record record, Error *error);

// Forces the records to the disk. Until then they survive the job's death, but not the node's.
bool record_log_flush(RecordLog *record_log, Error *error);

// A job that is at work on a sweep.
typedef struct {
    Shard shard;
    LockState state;
} LiveJob;

// Free its `items`.
typedef LIST(LiveJob) LiveJobs;

// The jobs that hold a shard's lock. It may wait, as lock_is_held does.
LiveJobs live_jobs(const CaseIndex *case_index);
