// The tracks of a recording, in metres and frames. One rank holds them whole, and nothing here is
// collective.
#pragma once

#include "tracks/measures/tally.h"

enum { MAX_FIXES = 30000000, MAX_FRAMES = 10000000 };

// Where an animal was seen in a frame. Frames are numbered as the tracker numbered them.
typedef struct {
    int64_t frame, id;
    Vec3 position;
} Fix;

typedef LIST(Fix) Fixes;

// Free the items of its `fixes`.
typedef struct {
    Fixes fixes;    // by frame, and then by id
    Portion frames; // some of which may have no fix
    Ocean ocean;    // that holds them all
    TrackingKeys keys;
} Tracks;

// For qsort.
int compare_fixes(const void *a, const void *b);

// Of the first frame, it is 0.
static inline double tracks_time(const Tracks *tracks, int64_t frame) {
    return (double)(frame - tracks->frames.first) / tracks->keys.frame_rate;
}

// Replaces `sightings` by the animals seen in the frame. Differences use no frame outside `part`.
void tracks_sight(const Tracks *tracks, Portion part, int64_t frame, Sightings *sightings);

// The same for a start or a picture. An animal that has no central difference gets a one-sided one,
// or else none.
void tracks_sight_at_edges(const Tracks *tracks, int64_t frame, Sightings *sightings);

// Of some frames, as if there were no others. `alone` is a team of one. The caller frees it.
Tally *tracks_tally(const Tracks *tracks, Portion part, const Team *alone);

typedef struct {
    int64_t animals, seen;
    int64_t in_gaps; // positions that are missing between an animal's first and its last
} TrackCounts;

TrackCounts tracks_count(const Tracks *tracks, Portion part);

// The file in which an import keeps every frame of its tracks.
#define TRACKS_FILE "imported_tracks.h5"

// `alone` is a team of one.
bool tracks_save(const Tracks *tracks, const Team *alone, const char *folder, Error *error);

// None of the rest is collective.

// The file, given it or an import's folder. The caller frees it.
char *tracks_path(const char *path);

bool is_import(const char *path);

// From either. Free the fixes even after a failure.
bool tracks_load(Tracks *tracks, const char *path, Error *error);
