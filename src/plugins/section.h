// The section of a scenario that holds the keys of one rule, measure or tactic.
#pragma once

#include "baitball/extend.h"
#include "input/scenario.h"

enum { MAX_PLUGIN_KEYS = 64, MAX_TRAITS = 16 };

// No animal sees further, in metres, or heeds more neighbours.
#define FURTHEST_SIGHT 1e8

typedef struct {
    char *sees;
    double numbers[MAX_PLUGIN_KEYS];
} PluginValues;

typedef struct {
    SectionType type;
    Key keys[MAX_PLUGIN_KEYS + 1];
    ShortText defaults[MAX_PLUGIN_KEYS];
    Control controls[MAX_PLUGIN_KEYS];
} PluginSection;

// It borrows the strings, and must not be moved. With `sees`, it has that key too.
void plugin_section_init(PluginSection *section, const char *name, const char *help,
                         const BaitballKey *keys, bool sees);

// The place in the list of the key of this name, or UNSET.
int plugin_key_number(const BaitballKey *keys, const char *name);

static inline const char *or_empty(const char *text) {
    return text ? text : "";
}

// For the lists of extend.h.
#define FOR_NAMED(Type, item, list)                                                                \
    for (const Type *(item) = (list); (item) && (item)->name; (item)++)

// Each enters one item of a checked plug-in in the table of rules or of tactics, for the life of
// the process, and returns the section of its keys.
const SectionType *adapt_rule(const BaitballRule *rule);
const SectionType *adapt_measure(const BaitballMeasure *measure);
const SectionType *adapt_tactic(const BaitballTactic *tactic);
