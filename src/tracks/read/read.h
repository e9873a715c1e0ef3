// Reads trackers' files, of any kind that is known, into tracks. Not collective.
#pragma once

#include "tracks/read/recording.h"

// Release with imported_release, even after a failure.
typedef struct {
    Tracks tracks;       // of its keys, only the frame rate is set
    Recording recording; // without its fixes; its facts are those that were used
    bool has_own_ids;    // the animals' names are their ids; otherwise those count them from 0
    const char *rate_source, *scale_source; // such as "--fps" or "the file"
    Vec3 origin;                            // in the files' units
} Imported;

// Several files are of one recording, and of one kind. The paths and options must outlive it.
bool tracks_read(Imported *imported, const char *const *paths, size_t count,
                 const ReadOptions *options, Error *error);
void imported_release(Imported *imported);

// The reader of each kind of file. Each adds `recording->path` to the recording, sets its facts,
// and names the file in an error.

// Long and wide tables, among them those of idtracker.ai, idTracker, TRex and SLEAP.
bool read_track_table(Recording *recording, Error *error);

// Sets `is_one` to false, and does no more, if the table lacks DeepLabCut's stacked header.
bool read_deeplabcut(Recording *recording, bool *is_one, Error *error);

bool read_npy_tracks(Recording *recording, Error *error);
bool read_npz_tracks(Recording *recording, Error *error);
bool read_hdf5_tracks(Recording *recording, Error *error);
