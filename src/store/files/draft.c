#include "store/files/draft.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"
#include "store/files/checksum.h"

// A draft of NAME is called draft-DIGITS-NAME.part.
#define PREFIX "draft-"
enum { DIGITS = 12, LONGEST_NAME = 150, PROBE_BYTES = 1 << 16, LARGE_WRITE = 1 << 20 };

bool is_storage_fault(int fault) {
    return fault == ENOSPC || fault == EDQUOT || fault == EIO || fault == ENOLCK || fault == ESTALE;
}

bool cannot_write(const char *path, int fault, Error *error) {
    const bool is_full = fault == ENOSPC || fault == EDQUOT;
    return FAIL_RUN(error, "cannot write %s: %s%s", path, strerror(fault),
                    is_full ? "; make room, and then continue" : "");
}

bool cannot_read(const char *path, int fault, Error *error) {
    return FAIL_RUN(error, "cannot read %s: %s", path, strerror(fault));
}

bool cannot_open(const char *path, int fault, Error *error) {
    cannot_write(path, fault, error);
    error->status = is_storage_fault(fault) ? STATUS_RUN_FAILED : STATUS_BAD_INPUT;
    return false;
}

bool write_at(int file, int64_t offset, const void *bytes, size_t count) {
    for (size_t done = 0; done < count;) {
        const ssize_t written =
            pwrite(file, (const char *)bytes + done, count - done, offset + (int64_t)done);
        if (written < 0 && errno != EINTR) {
            return false;
        }
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

static uint64_t unique_number(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const uint64_t moment = scramble((uint64_t)now.tv_sec << 30 | (uint64_t)now.tv_nsec);
    return scramble(moment + (uint64_t)getpid()) >> (64 - 4 * DIGITS);
}

// What follows the digits. A checksum stands in for a name that MPI-IO could not take.
static char *ending_for(const char *path) {
    const char *name = name_in(path);
    return strlen(name) <= LONGEST_NAME && !strchr(name, ':')
               ? format_string("%s" DRAFT_SUFFIX, name)
               : format_string("%" PRIx64 DRAFT_SUFFIX, checksum_of(name, 1, 0, strlen(name)));
}

char *draft_path_for(const char *path) {
    SCOPED char *ending = ending_for(path);
    return format_string("%.*s" PREFIX "%0*" PRIx64 "-%s", (int)(name_in(path) - path), path,
                         DIGITS, unique_number(), ending);
}

Draft draft_begin(const char *path) {
    Draft draft = {copy_string(path)};
    do {
        free(draft.own_path);
        draft.own_path = draft_path_for(path);
        draft.file = open(draft.own_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        draft.fault = draft.file < 0 ? errno : 0;
    } while (draft.fault == EEXIST);
    return draft;
}

Draft draft_join(const char *path, const char *own_path) {
    const int file = open(own_path, O_WRONLY | O_CLOEXEC);
    const int fault = file < 0 ? errno : 0;
    return (Draft){copy_string(path), copy_string(own_path), file, fault};
}

void draft_write(Draft *draft, int64_t offset, const void *bytes, size_t count) {
    if (!draft->fault && !write_at(draft->file, offset, bytes, count)) {
        draft->fault = errno;
    }
    if (count >= LARGE_WRITE) { // the disk can then work while the next bytes are made ready
        sync_file_range(draft->file, offset, (off_t)count, SYNC_FILE_RANGE_WRITE);
    }
}

// EINVAL is from a file system that has no sync.
bool draft_close(Draft *draft, Error *error) {
    if (draft->file >= 0) {
        if (!draft->fault && fsync(draft->file) != 0 && errno != EINVAL) {
            draft->fault = errno;
        }
        if (close(draft->file) != 0 && !draft->fault) {
            draft->fault = errno;
        }
        draft->file = -1;
    }
    return !draft->fault || cannot_write(draft->path, draft->fault, error);
}

bool draft_rename(const Draft *draft, const char *previous, Error *error) {
    const bool moved = previous && rename(draft->path, previous) == 0;
    if (previous && !moved && errno != ENOENT) {
        return cannot_write(previous, errno, error);
    }
    const bool ok =
        rename(draft->own_path, draft->path) == 0 || cannot_write(draft->path, errno, error);
    if (!ok && moved) {
        rename(previous, draft->path);
    }
    return ok;
}

bool draft_publish(Draft *draft, Error *error) {
    const bool ok = draft_close(draft, error) && draft_rename(draft, NULL, error);
    (ok ? draft_release : draft_discard)(draft);
    return ok;
}

void draft_discard(Draft *draft) {
    unlink(draft->own_path);
    draft_release(draft);
}

void draft_release(Draft *draft) {
    if (draft->file >= 0) {
        close(draft->file);
    }
    free(draft->path);
    free(draft->own_path);
}

int draft_probe(const char *path) {
    SCOPED char *zeros = allocate(PROBE_BYTES, 1);
    Draft draft = draft_begin(path);
    draft_write(&draft, 0, zeros, PROBE_BYTES);
    draft_close(&draft, &(Error){0});
    draft_discard(&draft);
    return draft.fault;
}

const char *without_draft_prefix(const char *name) {
    const size_t start = strlen(PREFIX);
    const bool has_one = strncmp(name, PREFIX, start) == 0 &&
                         strspn(name + start, "0123456789abcdef") == DIGITS &&
                         name[start + DIGITS] == '-' && strstr(name, DRAFT_SUFFIX);
    return has_one ? name + start + DIGITS + 1 : name;
}

void drafts_remove(const char *path) {
    SCOPED char *folder = format_string("%.*s.", (int)(name_in(path) - path), path);
    SCOPED char *wanted = ending_for(path);
    DIR *listing = opendir(folder);
    for (const struct dirent *entry = listing ? readdir(listing) : NULL; entry;
         entry = readdir(listing)) {
        if (strcmp(without_draft_prefix(entry->d_name), wanted) == 0) {
            unlinkat(dirfd(listing), entry->d_name, 0);
        }
    }
    if (listing) {
        closedir(listing);
    }
}
