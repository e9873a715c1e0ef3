#include "store/checkpoint.h"

#include <string.h>

#include "base/maths/vec3.h"
#include "base/memory.h"

// Every member is stored in values of eight bytes.
typedef union {
    double real;
    int64_t integer;
} Word;

static size_t width_of(const Member *member) {
    return member->type == MEMBER_VECTOR ? AXES : 1;
}

static FieldType field_type_of(const Member *member) {
    return member->type == MEMBER_REAL || member->type == MEMBER_VECTOR ? FIELD_FLOAT64
                                                                        : FIELD_INT64;
}

static void pack(const Member *member, const void *field, Word *words) {
    if (member->type == MEMBER_ENUM) {
        words->integer = *(const int *)field;
    } else if (member->type == MEMBER_BOOL) {
        words->integer = *(const bool *)field;
    } else {
        memcpy(words, field, width_of(member) * sizeof *words);
    }
}

static void unpack(const Member *member, const Word *words, void *field) {
    if (member->type == MEMBER_ENUM) {
        *(int *)field = (int)words->integer;
    } else if (member->type == MEMBER_BOOL) {
        *(bool *)field = words->integer != 0;
    } else {
        memcpy(field, words, width_of(member) * sizeof *words);
    }
}

static void serialise_member(const Checkpoint *checkpoint, RecordType type, const Member *member,
                             char *records, size_t count) {
    const bool root = team_is_root(checkpoint->team);
    const size_t width = width_of(member);
    SCOPED Word *words = allocate(count * width, sizeof *words);
    if (checkpoint->writer) {
        for (size_t i = 0; i < count; i++) {
            pack(member, records + i * type.size + member->offset, words + i * width);
        }
        writer_add(checkpoint->writer, &(Rows){type.group,
                                               member->name,
                                               member->units,
                                               field_type_of(member),
                                               {width > 1 ? width : 0},
                                               root ? count : 0,
                                               words});
    } else {
        if (root) {
            reader_get(checkpoint->reader,
                       (Excerpt){type.group, member->name, field_type_of(member), width, 0, count},
                       words);
        }
        team_broadcast(checkpoint->team, words, count * width * sizeof *words);
        for (size_t i = 0; i < count; i++) {
            unpack(member, words + i * width, records + i * type.size + member->offset);
        }
    }
}

void serialise_records(const Checkpoint *checkpoint, RecordType type, void *records, size_t count) {
    for (size_t i = 0; i < type.member_count; i++) {
        serialise_member(checkpoint, type, &type.members[i], records, count);
    }
}

static size_t shared_rows(const Checkpoint *checkpoint, const char *group, const char *name) {
    size_t count =
        team_is_root(checkpoint->team) ? reader_rows(checkpoint->reader, group, name) : 0;
    team_broadcast(checkpoint->team, &count, sizeof count);
    return count;
}

size_t serialise_count(const Checkpoint *checkpoint, RecordType type, size_t count) {
    return checkpoint->writer ? count : shared_rows(checkpoint, type.group, type.members->name);
}

void serialise_real(const Checkpoint *checkpoint, const char *group, const char *name,
                    const char *units, double *value) {
    serialise_records(checkpoint, (RecordType){group, &(Member){name, 0, MEMBER_REAL, units}, 1},
                      value, 1);
}

void serialise_integer(const Checkpoint *checkpoint, const char *group, const char *name,
                       int64_t *value) {
    serialise_records(checkpoint, (RecordType){group, &(Member){name, 0, MEMBER_INTEGER, "1"}, 1},
                      value, 1);
}

void serialise_total(const Checkpoint *checkpoint, const char *group, const char *name,
                     int64_t *part) {
    int64_t total = team_reduce_one(checkpoint->team, REDUCE_SUM, *part);
    serialise_integer(checkpoint, group, name, &total);
    if (checkpoint->reader) {
        *part = team_is_root(checkpoint->team) ? total : 0;
    }
}

void serialise_text(const Checkpoint *checkpoint, const char *group, const char *name, Text *text) {
    const bool root = team_is_root(checkpoint->team);
    if (checkpoint->writer) {
        writer_add(
            checkpoint->writer,
            &(Rows){group, name, "UTF-8", FIELD_BYTE, {0}, root ? text->length : 0, text->chars});
        return;
    }
    text->length = shared_rows(checkpoint, group, name);
    text->chars = reserve(text->chars, &text->capacity, text->length + 1, 1);
    if (root) {
        reader_get(checkpoint->reader, (Excerpt){group, name, FIELD_BYTE, 1, 0, text->length},
                   text->chars);
    }
    team_broadcast_text(checkpoint->team, text);
}
