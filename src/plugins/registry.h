// The plug-ins of this process. Every rank adds the same ones in the same order, and they stay
// until it ends. No call is collective, and none that adds is for several threads at once.
#pragma once

#include "baitball/extend.h"
#include "base/error.h"
#include "input/key.h"

// Whether a scenario can have a section of this name.
typedef bool SectionTest(const char *name);

bool plugin_check(const BaitballPlugin *plugin, SectionTest *is_section, Error *error);

typedef struct {
    const BaitballPlugin *given;
    LIST(const SectionType *) sections;
} Plugin;

// Loads a shared library, and returns its plug-in, which is not yet added. NULL on failure.
const BaitballPlugin *plugin_open(const char *path, Error *error);

// Adding the same one again does nothing. After a failure, nothing of it has been added.
bool plugin_add(const BaitballPlugin *plugin, SectionTest *is_section, Error *error);

// Both are NULL if there is none.
const Plugin *plugin_at(size_t number);
const Plugin *plugin_named(const char *name);
