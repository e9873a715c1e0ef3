// A document read against key tables: one checked struct of values per section.
#pragma once

#include <math.h>

#include "input/document.h"
#include "input/key.h"

enum { MAX_SECTIONS = 256 };

typedef struct {
    const SectionType *type;
    char *heading;    // such as "species.herring"
    const char *name; // such as "herring"; empty if the type is not named
    KeyTable keys;
    void *values;        // the type's own struct, and then those of its groups
    const Entry **given; // by key; NULL where the default stands
    const char *path;    // of the file
    int line;            // of the first heading; 0 if the file has none
    Text *notes;         // on how the files that it names were read, a line each; on rank 0
} Section;

// Zero-initialise. It borrows from the document.
typedef LIST(Section) Scenario;

// `types` ends with NULL. Release the scenario even after a failure.
bool scenario_read(Scenario *scenario, const Document *document, const SectionType *const *types,
                   Error *error);
void scenario_release(Scenario *scenario);

// Adds the optional section of a name such as current.velocity, if the scenario lacks it.
void scenario_make_room(Scenario *scenario, const Document *document,
                        const SectionType *const *types, const char *name);

// The first section of a type after `previous` (or from the start, given NULL), or NULL.
const Section *scenario_next(const Scenario *scenario, const SectionType *type,
                             const Section *previous);

// Whether it has a section of a type, for code that lies below the type's own.
bool scenario_has(const Scenario *scenario, const char *type);

#define FOR_SECTIONS(section, scenario, type)                                                      \
    for (const Section *(section) = NULL; ((section) = scenario_next(scenario, type, section));)

// The section [TYPE.NAME] that the value of `key` in `from` names. NULL, with an error, if there is
// none or the value is unset.
const Section *scenario_named(const Scenario *scenario, const SectionType *type, const char *name,
                              const Section *from, const char *key, Error *error);

// The key SECTION.KEY, and its section. NULL, with an error that has no place yet, if there is
// none.
const Key *scenario_find_key(const Scenario *scenario, const char *name, const Section **section,
                             Error *error);

// The struct of one of the section's groups of keys.
static inline void *section_group(const Section *section, size_t number) {
    return (char *)section->values + key_group_offset(section->type, number);
}

// A key that the section has, its value, and where it was given (or NULL), for code that does not
// own that key.
const Key *section_key(const Section *section, const char *key);
void *section_value(const Section *section, const char *key);
const Entry *section_entry(const Section *section, const char *key);

static inline double section_real(const Section *section, const char *key) {
    return *(const double *)section_value(section, key);
}

// Gives a real key its usual value, if it was left to `auto`.
static inline void resolve_auto(double *value, double usual) {
    *value = isnan(*value) ? usual : *value;
}

// Appends every key as INI, with the values as they now stand.
void scenario_write(const Scenario *scenario, Text *out);

// Appends the sections' notes as comments.
void scenario_write_notes(const Scenario *scenario, Text *out);

// Puts the key's name, and the place where it was given, in front of an error. Returns false.
bool section_blame(const Section *section, const char *key, Error *error);

#define FAIL_KEY(error, section, key, ...)                                                         \
    (error_set(error, STATUS_BAD_INPUT, __VA_ARGS__), section_blame(section, key, error), false)
