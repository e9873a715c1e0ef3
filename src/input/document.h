// What a user wrote, in an INI file and in overrides, before any table gives it a meaning.
#pragma once

#include "base/memory.h"
#include "parallel/team.h"

enum { MAX_DOCUMENT_BYTES = 1 << 20 };

// Where an override stands in a file of its own, such as a sweep's. It is borrowed.
typedef struct {
    const char *path, *folder;
    int line;
} Origin;

typedef struct {
    char *section;
    char *key; // NULL for a section's heading
    char *value;
    int line;      // 0 for an override
    Origin origin; // all zero for one from the command line
} Entry;

typedef struct {
    char *path;
    char *folder;        // of the file, as an absolute path
    bool is_resolved;    // it begins with resolved_input_mark
    LIST(Entry) entries; // the file's, then the overrides
} Document;

// The first line of a resolved input, by which the program knows its own.
extern const char resolved_input_mark[];

// Collective: rank 0 reads the file for all. Release the document even after a failure.
bool document_read(Document *document, const Team *team, const char *path, Error *error);

// The same from text, as if it were the file `path`. Not collective.
bool document_parse(Document *document, const char *path, const char *text, Error *error);

// Adds SECTION.KEY=VALUE, which outranks the file and earlier overrides.
bool document_override(Document *document, const char *assignment, Error *error);

// The entry in force, or NULL.
const Entry *document_find(const Document *document, const char *section, const char *key);

// Puts the entry's place and name in front of an error. Returns false.
bool document_blame(const char *path, const Entry *entry, Error *error);

void document_release(Document *document);
