// The offsets are those of PKWARE's APPNOTE. ZIP64, which an archive needs from 2 GiB, is not read.
#include "tracks/read/numpy.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { END_SIZE = 22, ENTRY_SIZE = 46, LOCAL_SIZE = 30, LONGEST_COMMENT = 65535 };
enum {
    STORED = 0,
    DEFLATED = 8,
    BEST_DEFLATION = 1032,
    LARGEST_MEMBER = 8 * MAX_ARRAY_VALUES + 4096
};

static bool refuse_damage(Error *error) {
    return FAIL_INPUT(error, "the archive is damaged or cut off; save it again");
}

static bool has_record(ByteSpan file, uint64_t offset, size_t size, const char *signature) {
    return bytes_hold(file, offset, size) && memcmp(file.at + offset, signature, 4) == 0;
}

static bool find_end(ByteSpan file, size_t *end) {
    for (size_t comment = 0; comment <= LONGEST_COMMENT && comment + END_SIZE <= file.size;
         comment++) {
        *end = file.size - END_SIZE - comment;
        if (has_record(file, *end, END_SIZE, "PK\5\6")) {
            return true;
        }
    }
    return false;
}

// Reads the directory's entry at `offset`, and moves that to the next.
static bool add_member(ByteSpan file, uint64_t *offset, NpzMembers *members) {
    if (!has_record(file, *offset, ENTRY_SIZE, "PK\1\2")) {
        return false;
    }
    const unsigned char *entry = file.at + *offset;
    const size_t name_length = little_endian(entry + 28, 2);
    const uint64_t local = little_endian(entry + 42, 4);
    if (!bytes_hold(file, *offset + ENTRY_SIZE, name_length) ||
        !has_record(file, local, LOCAL_SIZE, ZIP_MAGIC)) {
        return false;
    }
    const uint64_t start = local + LOCAL_SIZE + little_endian(file.at + local + 26, 2) +
                           little_endian(file.at + local + 28, 2);
    const size_t packed_size = little_endian(entry + 20, 4);
    if (!bytes_hold(file, start, packed_size)) {
        return false;
    }
    const char *name = (const char *)entry + ENTRY_SIZE;
    if (name_length > 4 && memcmp(name + name_length - 4, ".npy", 4) == 0) {
        char *stem = allocate(name_length, 1);
        memcpy(stem, name, name_length - 4);
        LIST_PUSH(*members, (NpzMember){stem,
                                        {file.at + start, packed_size},
                                        little_endian(entry + 24, 4),
                                        little_endian(entry + 16, 4),
                                        (unsigned)little_endian(entry + 10, 2)});
    }
    *offset +=
        ENTRY_SIZE + name_length + little_endian(entry + 30, 2) + little_endian(entry + 32, 2);
    return true;
}

bool npz_list(ByteSpan file, NpzMembers *members, Error *error) {
    if (file.size > INT32_MAX) {
        return FAIL_INPUT(error, "it is larger than the limit of 2 GiB; cut it into parts");
    }
    size_t end = 0;
    if (!find_end(file, &end)) {
        return refuse_damage(error);
    }
    uint64_t offset = little_endian(file.at + end + 16, 4);
    for (uint64_t left = little_endian(file.at + end + 10, 2); left > 0; left--) {
        if (!add_member(file, &offset, members)) {
            return refuse_damage(error);
        }
    }
    return members->count > 0 ||
           FAIL_INPUT(error, "it is a ZIP archive with no NumPy array in it; unpack it, or save a "
                             "spreadsheet as CSV");
}

void npz_release(NpzMembers *members) {
    for (size_t i = 0; i < members->count; i++) {
        free(members->items[i].name);
    }
    free(members->items);
}

// NULL on failure. The caller frees it.
static unsigned char *inflated(const NpzMember *member) {
    if (member->size / BEST_DEFLATION > member->packed.size) {
        return NULL;
    }
    unsigned char *bytes = allocate(member->size, 1);
    z_stream stream = {.next_in = (unsigned char *)member->packed.at,
                       .avail_in = (unsigned)member->packed.size,
                       .next_out = bytes,
                       .avail_out = (unsigned)member->size};
    const bool ok = inflateInit2(&stream, -MAX_WBITS) == Z_OK &&
                    inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.avail_out == 0;
    inflateEnd(&stream);
    if (!ok) {
        free(bytes);
    }
    return ok ? bytes : NULL;
}

static bool unpack(const NpzMember *member, NumberArray *array, Error *error) {
    if (member->size > LARGEST_MEMBER) {
        return FAIL_INPUT(error, "it has more than the limit of %d values; cut it into parts",
                          MAX_ARRAY_VALUES);
    }
    if (member->method != STORED && member->method != DEFLATED) {
        return FAIL_INPUT(error, "it is not compressed by deflation; save it with numpy.savez");
    }
    SCOPED unsigned char *own = member->method == DEFLATED ? inflated(member) : NULL;
    const ByteSpan bytes =
        member->method == DEFLATED ? (ByteSpan){own, member->size} : member->packed;
    return bytes.at && crc32_z(0, bytes.at, bytes.size) == member->checksum
               ? npy_parse(bytes, array, error)
               : refuse_damage(error);
}

bool npz_get(const NpzMembers *members, const char *name, NumberArray *array, Error *error) {
    *array = (NumberArray){0};
    for (size_t i = 0; i < members->count; i++) {
        if (strcmp(members->items[i].name, name) == 0) {
            return unpack(&members->items[i], array, error) || FAIL_WITHIN(error, "%.80s: ", name);
        }
    }
    return true;
}
