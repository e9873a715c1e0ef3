// What `render` hands to the Python package about one run, or two that are set side by side. Not
// collective. Each function returns a new reference, or NULL on failure.
#pragma once

#include "cli/arguments.h"
#include "run/output/saved_run.h"

// It must not be moved.
typedef struct {
    size_t count;
    SavedRun runs[MOST_SIDES];
    char *titles[MOST_SIDES];
    bool has_one_scale; // in their pictures
} RunSet;

// Writes the frames that the options ask for, and lists their names. A snapshot that cannot be read
// is passed over, with a warning.
json_t *save_frames(const RunSet *set, RenderOptions options, const char *folder, Error *error);

// Writes the PNGs of a report's animation. For each moment and each run it lists the file, the time
// and the legend, which the page sets as text; or null, for a run with no snapshot.
json_t *save_stills(const RunSet *set, RenderOptions options, const char *folder, Error *error);

// What only the program can say of a run: its outcome in words, its settings in today's terms, and
// what its model's measures and events mean.
json_t *run_outline(const SavedRun *run);
