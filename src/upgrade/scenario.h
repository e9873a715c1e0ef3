// Brings a scenario of format version 1 up to date, before any key table reads it, and tells the
// writer of a current one what has taken the place of a name that is gone. None is collective.
#pragma once

#include "input/scenario.h"

// What was done to a document. Zero-initialise it.
typedef struct {
    Text notices;        // a line for each change to the model
    Text replaced;       // the lines that were taken out, as INI
    size_t first_added;  // among the document's entries
    const char *derived; // a key that was `auto`, and now has a value that follows from run.dt
    double prey_worth;   // of pod.prey_energy, in the unit of a stomach; 0 if that is unchanged
} Upgrade;

// An override is current, unless an override of run.format_version follows it.
bool upgrade_scenario(Document *document, Upgrade *upgrade, Error *error);
void upgrade_release(Upgrade *upgrade);

// Refuses a current SECTION.KEY that is gone, or a value of it that is. The error has no place yet.
bool upgrade_check_name(const char *name, const char *value, Error *error);

// Refuses a species that names no rules, but was evidently written for steering.
bool upgrade_check_rules(const Document *document, Error *error);

// Lets a sweep of version 1 vary the keys of that version. They have no place among the values.
void upgrade_lend_keys(Scenario *scenario);
