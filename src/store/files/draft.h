// A file that is written under a name of its own, forced to the disk, and only then renamed. It
// therefore appears whole or not at all. Not collective.
//
// No two drafts share a name, so writers on different nodes cannot spoil each other's, and no NFS
// client can have the name cached for an older file.
#pragma once

#include <stdint.h>

#include "base/text.h"

#define DRAFT_SUFFIX ".part"

typedef struct {
    char *path, *own_path; // that it will have; that it has until then
    int file;
    int fault; // errno at the first failure, which draft_close reports
} Draft;

// A new name for a draft of `path`, which the caller frees.
char *draft_path_for(const char *path);

// Creates a draft of `path`. It must end in draft_publish or draft_discard.
Draft draft_begin(const char *path);

// Opens a draft that another process has begun. It must end in draft_release.
Draft draft_join(const char *path, const char *own_path);

void draft_write(Draft *draft, int64_t offset, const void *bytes, size_t count);

// Waits for this process's writes to reach the disk, since NFS and Lustre may report a full disk
// or a quota only then. Fails if anything has so far.
bool draft_close(Draft *draft, Error *error);

// Unless `previous` is NULL, the file that it replaces is kept under that name.
bool draft_rename(const Draft *draft, const char *previous, Error *error);

// Closes it, renames it and releases it. A failure discards it.
bool draft_publish(Draft *draft, Error *error);
void draft_discard(Draft *draft);
void draft_release(Draft *draft);

// Tries a small draft of `path`, and returns errno if that fails, or 0. It finds the cause of a
// write that was merely cut short.
int draft_probe(const char *path);

// Removes the drafts of `path` that killed jobs have left. No live job may be writing one.
void drafts_remove(const char *path);

// Skips the part of a file's name that makes a draft unique, if it has one.
const char *without_draft_prefix(const char *name);

// Writes all of it, or sets errno.
bool write_at(int file, int64_t offset, const void *bytes, size_t count);

// Always false. `fault` is a value of errno.
bool cannot_write(const char *path, int fault, Error *error);
bool cannot_read(const char *path, int fault, Error *error);

// As cannot_write, but it counts as bad input unless the storage is at fault.
bool cannot_open(const char *path, int fault, Error *error);

// Whether a value of errno is the fault of the storage, and not of the place that the user chose.
bool is_storage_fault(int fault);
