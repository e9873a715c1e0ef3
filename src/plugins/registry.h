// The plug-ins of this process. Every rank adds the same ones in the same order, and they stay
// until it ends. No call is collective, and none that adds is for several threads at once.
#pragma once

#include "baitball/extend.h"
#include "base/error.h"
#include "input/key.h"
#include "input/scenario.h"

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

// Which plug-ins a scenario needs, and which it uses. A list of them, as in the key run.plugins,
// is "NAME VERSION, NAME VERSION". No call is collective.

// Fails unless each is loaded. One that is listed without a version may have any.
bool plugins_require(const char *list, Error *error);

// Checks the plug-ins' sections, as far as their tables of keys cannot.
bool plugins_check_sections(const Scenario *scenario, const Document *document, Error *error);

// The list of those that have a section in the scenario, or NULL if none has. Free it.
char *plugins_used(const Scenario *scenario);

// From now on, lets a process that runs nothing read the resolved input of a run whose plug-ins it
// lacks. Each unknown section gets a type with the keys that stand in it.
void stand_ins_allow(void);
bool stand_ins_are_allowed(void);

void stand_ins_add(const Document *document, SectionTest *is_section);

// NULL past the last.
const SectionType *stand_in_at(size_t number);
