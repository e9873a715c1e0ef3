#include "store/files/files.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"

bool check_format_version(const char *path, int64_t version, Error *error) {
    return version <= FORMAT_VERSION ||
           FAIL_INPUT(error, "%s has format version %" PRId64 "; it needs a later baitball", path,
                      version);
}

bool file_write_all(int file, const char *path, const Text *content, Error *error) {
    const off_t end = lseek(file, 0, SEEK_END);
    return (end >= 0 && write_at(file, end, content->chars, content->length)) ||
           cannot_write(path, errno, error);
}

// After a failed append, restores the file's old end. That needs no new room on the disk.
static void undo_append(int file, off_t offset, const char *old_end, size_t replaced) {
    if (ftruncate(file, offset + (off_t)replaced) == 0) {
        write_at(file, offset, old_end, replaced);
    }
}

bool file_append(const char *path, size_t replaced, const Text *content, Error *error) {
    const int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0) {
        return cannot_write(path, errno, error);
    }
    SCOPED char *old_end = allocate(replaced, 1);
    const off_t offset = lseek(file, -(off_t)replaced, SEEK_END);
    bool ok = (offset >= 0 && pread(file, old_end, replaced, offset) == (ssize_t)replaced) ||
              cannot_write(path, errno, error);
    if (ok && !write_at(file, offset, text_string(content), content->length)) {
        ok = cannot_write(path, errno, error);
        undo_append(file, offset, old_end, replaced);
    }
    const bool closed = close(file) == 0;
    return ok && (closed || cannot_write(path, errno, error));
}

bool file_publish(const char *path, Error *error) {
    SCOPED char *own_path = format_string("%s" DRAFT_SUFFIX, path);
    Draft draft = draft_join(path, own_path);
    return draft_publish(&draft, error);
}

bool file_write(const char *path, const Text *content, Error *error) {
    Draft draft = draft_begin(path);
    draft_write(&draft, 0, content->chars, content->length);
    return draft_publish(&draft, error);
}

bool file_flush(const char *path, Error *error) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return errno == ENOENT || cannot_write(path, errno, error);
    }
    // Some file systems cannot flush a folder.
    const bool ok = fsync(file) == 0 || errno == EINVAL || cannot_write(path, errno, error);
    close(file);
    return ok;
}

bool file_flush_name(const char *path, Error *error) {
    SCOPED char *copy = copy_string(path);
    return file_flush(dirname(copy), error);
}

bool file_keep_lines(const char *path, const char *start, int64_t *count, Error *error) {
    const int64_t wanted = *count;
    *count = 0;
    FILE *file = fopen(path, "r");
    if (!file) {
        return errno == ENOENT || cannot_write(path, errno, error);
    }
    SCOPED char *line = NULL;
    size_t capacity = 0;
    off_t end = 0;
    for (ssize_t length = 0; *count < wanted && (length = getline(&line, &capacity, file)) > 0;) {
        if (line[length - 1] == '\n' && strncmp(line, start, strlen(start)) == 0) {
            ++*count;
            end = ftello(file);
        }
    }
    const bool ok = (!ferror(file) && truncate(path, end) == 0) || cannot_write(path, errno, error);
    fclose(file);
    return ok;
}

bool file_read(const char *path, size_t limit, Text *content) {
    FILE *file = fopen(path, "r");
    if (!file) {
        return false;
    }
    char bytes[4096];
    size_t total = 0;
    for (size_t count = 0; total <= limit && (count = fread(bytes, 1, sizeof bytes, file)) > 0;
         total += count) {
        text_add_bytes(content, bytes, count);
    }
    const bool ok = total <= limit && !ferror(file);
    fclose(file);
    return ok;
}

bool file_checksum(const char *path, int64_t offset, int64_t limit, unsigned long *checksum,
                   Draft *copy) {
    enum { BATCH_BYTES = 1 << 20 };
    *checksum = 0;
    FILE *stream = fopen(path, "r");
    if (!stream) {
        return false;
    }
    const bool found = offset == 0 || fseeko(stream, offset, SEEK_SET) == 0;
    SCOPED unsigned char *bytes = reallocate(NULL, BATCH_BYTES, 1);
    for (int64_t done = 0; found && done < limit && !feof(stream) && !ferror(stream);) {
        const size_t count = fread(
            bytes, 1, (size_t)(limit - done < BATCH_BYTES ? limit - done : BATCH_BYTES), stream);
        *checksum = crc32_z(*checksum, bytes, count);
        if (copy) {
            draft_write(copy, done, bytes, count);
        }
        done += (int64_t)count;
    }
    const bool ok = found && !ferror(stream);
    fclose(stream);
    return ok;
}

bool folder_holds(const char *folder, const char *name) {
    SCOPED char *path = format_string("%s/%s", folder, name);
    return file_exists(path);
}

json_t *folder_read_json(const char *folder, const char *name) {
    SCOPED char *path = format_string("%s/%s", folder, name);
    return json_load_file(path, 0, NULL);
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool folder_create(const char *path, Error *error) {
    SCOPED char *part = format_string("%s/", path);
    bool ok = true;
    for (char *end = strchr(part + 1, '/'); ok && end; end = strchr(end + 1, '/')) {
        *end = '\0';
        ok = is_folder(part) || mkdir(part, 0777) == 0 || (errno == EEXIST && is_folder(part)) ||
             (is_storage_fault(errno)
                  ? cannot_write(path, errno, error)
                  : FAIL_INPUT(error, "cannot create the folder %s: %s; choose another", path,
                               strerror(errno == EEXIST ? ENOTDIR : errno)));
        *end = '/';
    }
    return ok;
}
