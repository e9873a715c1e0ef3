// Sweeps of format version 1. Such a plan keeps its scenario in that version, and each case is
// upgraded once it has its values, since what a key meant could depend on another.
#pragma once

#include <jansson.h>

#include "upgrade/scenario.h"

static inline bool upgrade_is_old(int64_t version) {
    return version == 1;
}

// Collective. A sweep file that states no version takes that of the one at `stored_path`, in its
// folder, so that the command which began a sweep still continues it.
void upgrade_adopt_version(Document *sweep, const Team *team, const char *stored_path);

// Makes the scenario of such a sweep, with its overrides, one of version 1.
bool upgrade_mark_scenario(Document *scenario, Error *error);

// Appends it as it was before the upgrade, but with whole paths.
void upgrade_write_original(const Scenario *scenario, const Document *document,
                            const Upgrade *upgrade, Text *out);

// Moves the scenario's keys from the identity in a manifest of version 1 into a document. There, a
// key that is left out has its old default. False for a current manifest.
bool upgrade_identity(json_t *manifest, Document *scenario);
