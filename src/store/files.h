// Files that appear whole or not at all, and logs that grow by whole lines. Not collective.
#pragma once

#include "base/text.h"

// The version of every stored format: the resolved input, the summary, the tables and snapshots.
enum { FORMAT_VERSION = 1 };

// A file bears this suffix until it is complete.
#define DRAFT_SUFFIX ".part"

// Replaces the file in one step.
bool file_write(const char *path, const Text *content, Error *error);

// Adds to the file, or creates it, after dropping its last `replaced` bytes. A write that fails
// is cut off again.
bool file_append(const char *path, size_t replaced, const Text *content, Error *error);

// Gives the finished draft of `path` its name.
bool file_publish(const char *path, Error *error);

// Like mkdir -p. A failure counts as bad input, since the user chose the place.
bool folder_create(const char *path, Error *error);
