// One shard's record file, which one job at a time appends to. Not collective.
#pragma once

#include "store/lock.h"
#include "sweep/queue.h"

typedef struct {
    Ledger *ledger;
    char *path;
    Lock *lock;
    int file;
    bool unflushed;
    LIST(int64_t) columns; // those named in the file by this job
    Text line;
} Logbook;

// Takes the shard's lock, and then reads every record into the ledger. Close it even after a
// failure.
bool logbook_open(Logbook *logbook, Ledger *ledger, Shard shard, Error *error);
void logbook_close(Logbook *logbook);

// Appends a record, and shows it to the ledger. An end's `columns` are set from its `names`.
bool logbook_write(Logbook *logbook, Record record, Error *error);

// A record survives the death of its job at once, and that of its node after this.
bool logbook_flush(Logbook *logbook, Error *error);

// A job that is at work on a sweep.
typedef struct {
    Shard shard;
    LockState state;
} Worker;

// Free its `items`.
typedef LIST(Worker) Workers;

// All but the one that holds `own`, which may be NULL.
Workers live_workers(const Ledger *ledger, const Shard *own);
