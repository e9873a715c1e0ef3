// Warns of settings that can never take effect, given the rest of a scenario. Not collective.
#pragma once

#include "input/scenario.h"

// A condition is made of these, with " and " and then " or " between them, and "no " before any:
//
//     KEY          it is given, and is not none, auto, 0 or off
//     KEY = a/b    it has one of these values
//     KEY has 3    it has so many numbers
//     [TYPE]       there is such a section
//
// A key is one of the same section, or TYPE.KEY for one of any section of that type.
typedef struct {
    const char *type; // of section
    // With commas between them. KEY+ stands for all the keys of its group.
    const char *keys;
    const char *needs; // without which they have no effect
    const char *cure;  // such as "add a [pod]"
} KeyCondition;

// A key that takes other values in other cases of a sweep.
typedef struct {
    const char *name;    // SECTION.KEY
    char *const *values; // none if it may take any
    size_t count;
    Origin origin;
} VariedKey;

typedef struct {
    const VariedKey *varied;
    size_t varied_count;
    bool adjustable; // any key that has a control may change in mid-run
} Variation;

// Appends a line for each key that is varied, or given another value than its default, and lacks
// what it needs. The conditions end with one that has no type.
void warn_of_idle_keys_in(const Scenario *scenario, const KeyCondition *conditions,
                          Variation variation, Text *warnings);

// The same for one key that is known to be idle, if it is given another value than its default.
void warn_of_idle_key(const Section *section, const char *key, const char *cure, Text *warnings);
