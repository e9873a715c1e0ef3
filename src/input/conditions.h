// The conditions under which keys have an effect, and warnings of those that are given in vain.
// Not collective.
#pragma once

#include "input/scenario.h"

// Where a key stands, in a resolved scenario.
struct KeyScope {
    const Scenario *scenario;
    const Section *section;
    bool adjustable; // any key that has a control may change in mid-run
};

// Defines a KeyCondition. `holds` may use the scope `at`.
#define CONDITION(name, holds, cure)                                                               \
    static inline const char *name(const KeyScope *at) {                                           \
        return (holds) ? NULL : (cure);                                                            \
    }

// Of another key of the section: whether it has one of these values, which have commas between
// them; whether it is, or may become, anything but none, 0 or off; and whether the user gave it a
// value.
bool key_is(const KeyScope *at, const char *key, const char *values);
bool key_is_on(const KeyScope *at, const char *key);
bool key_is_given(const KeyScope *at, const char *key);

// A key that has had no effect in any scenario seen so far.
typedef struct {
    const Section *section;
    const Key *key;
    Origin varied;    // where a sweep varies it, if one does
    const char *cure; // NULL until a scenario has been seen
} IdleKey;

// Zero-initialise. It borrows from the scenario that it is made from.
typedef LIST(IdleKey) IdleKeys;

// Adds those that are given another value than their default. A resolved input has values for the
// keys that were left to `auto`, and so those do not count there.
void idle_keys_add(IdleKeys *idle, const Scenario *scenario, bool is_resolved);

// Drops those that have an effect in a scenario with the same sections. With `file_only`, it judges
// only the lines of the file.
void idle_keys_narrow(IdleKeys *idle, const Scenario *resolved, bool adjustable, bool file_only);

// Appends a line for each, and frees the list.
void idle_keys_warn(IdleKeys *idle, Text *warnings);

// The same for one key that is known to be idle.
void warn_of_idle_key(const Section *section, const char *key, const char *cure, Text *warnings);
