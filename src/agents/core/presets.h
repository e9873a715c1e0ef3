// The animals that `like` names. Not collective.
#pragma once

#include "agents/core/species.h"

// In joules, at 20 cm: about 60 g at 6.7 kJ/g. It is an estimate.
#define HERRING_ENERGY 4e5

// The values of the key `like`; ends with NULL.
extern const char *const preset_names[];

// Gives values to the species' keys that are left to its preset, and lists them in its notes.
bool preset_apply(const Section *section, const Ocean *ocean, Error *error);

void presets_add_table(Text *out);
