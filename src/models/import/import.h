// `baitball import`: turns trackers' files into a run's folder.
#pragma once

#include "agents/core/agents.h"
#include "run/setup.h"
#include "run/simulation.h"
#include "tracks/read/read.h"
#include "tracks/tracks.h"

// What the command line asks of an import. Its strings are borrowed.
typedef struct {
    const char *const *paths;
    size_t path_count;
    ReadOptions reading;
    const char *species;
    double smoothing;
    const char *const *overrides; // of the few keys that an import takes
    size_t override_count;
    const char *folder; // or NULL, for a new one in runs/
    bool overwrite;
    bool ends_plainly; // with sentences and warnings, in place of the list of results
} ImportRequest;

// `alone` is a team of one. It appends what it found to `report`, and a line for each warning to
// `warnings`.
bool import_tracks(const ImportRequest *request, const Team *alone, Text *report, Text *warnings,
                   Error *error);

// It also sets the tracks' keys. Release the setup even after a failure.
bool import_setup(Setup *setup, const ImportRequest *request, Imported *imported, const Team *alone,
                  Error *error);

// `agents` are empty ones of the simulation's scenario, which has one species. The simulation is
// left with the last value that each measure had.
bool write_frames(Simulation *simulation, Agents *agents, const Tracks *tracks, const char *folder,
                  Error *error);
