// A checkpoint that is being saved or loaded. Each `serialise` function writes a value or reads it
// back, so that one list of calls does both and the two cannot drift apart. All are collective.
//
// Rank 0's values are saved, and every rank gets them back. What ranks hold in shares goes through
// the writer and the reader themselves.
#pragma once

#include "store/hdf5/reader.h"
#include "store/hdf5/writer.h"

// Exactly one of the two is set.
typedef struct {
    const Team *team;
    Writer *writer;
    Reader *reader;
} Checkpoint;

typedef enum { MEMBER_REAL, MEMBER_VECTOR, MEMBER_INTEGER, MEMBER_ENUM, MEMBER_BOOL } MemberType;

// A field of a struct. It is stored by name, so the struct is free to change. A file that lacks
// it is damaged.
typedef struct {
    const char *name;
    size_t offset;
    MemberType type; // double, Vec3, int64_t, int or bool
    const char *units;
} Member;

// An enum is stored as its value, so each of its constants needs a fixed one.

#define MEMBER(Struct, field, type, units)                                                         \
    { #field, offsetof(Struct, field), MEMBER_##type, units }

typedef struct {
    const char *group;
    const Member *members;
    size_t member_count, size;
} RecordType;

#define RECORD_TYPE(group, Struct, members)                                                        \
    ((RecordType){group, members, COUNT_OF(members), sizeof(Struct)})

// An array of structs, as a dataset for each member.
void serialise_records(const Checkpoint *checkpoint, RecordType type, void *records, size_t count);

// Likewise for a LIST, which is resized.
#define SERIALISE_LIST(checkpoint, type, list)                                                     \
    ((list).count = serialise_count(checkpoint, type, (list).count),                               \
     serialise_records(checkpoint, type, LIST_RESERVE(list, (list).count), (list).count))
size_t serialise_count(const Checkpoint *checkpoint, RecordType type, size_t count);

void serialise_real(const Checkpoint *checkpoint, const char *group, const char *name,
                    const char *units, double *value);
void serialise_integer(const Checkpoint *checkpoint, const char *group, const char *name,
                       int64_t *value);
void serialise_text(const Checkpoint *checkpoint, const char *group, const char *name, Text *text);

// A count of which each rank holds a part. The total is saved, and rank 0 gets it back.
void serialise_total(const Checkpoint *checkpoint, const char *group, const char *name,
                     int64_t *part);
