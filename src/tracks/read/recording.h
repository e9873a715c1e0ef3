// What the readers of trackers' files gather, before it is put in order. Not collective.
#pragma once

#include "base/index_map.h"
#include "input/table/header.h"
#include "tracks/tracks.h"

// What the user says of the files.
typedef struct {
    double frame_rate, scale; // 0 if not given; they outrank the files
    const char *origin;       // "centre", or a place in the files' units; or NULL
    const char *point;        // the body part to follow, or NULL
    double likelihood;        // DeepLabCut's points count from this up
} ReadOptions;

#define USUAL_LIKELIHOOD 0.6

// When some fixes were made. Either may be NAN.
typedef struct {
    double frame, time;
} FrameStamp;

// What a file says of itself. A number is 0 where it does not.
typedef struct {
    const char *format;
    int dimensions;
    double frame_rate;
    double scale;           // metres in a unit of its positions
    double body_length;     // in those units
    double pixels_per_unit; // from a calibration that does not name its unit
} FileFacts;

// Zero-initialise all but the options; release with recording_release.
typedef struct {
    const ReadOptions *options;
    const char *path; // of the file that is being read
    bool has_several_files;
    FileFacts facts;
    LIST(FrameStamp) moments;
    Strings names; // of the animals
    IndexMap animal_of_name;
    Fixes fixes; // their `frame` and `id` are indices into those two lists
    Text notes, warnings;
} Recording;

void recording_release(Recording *recording);

// The animal of that name, which is new or not.
int64_t recording_animal(Recording *recording, const char *name);

// The same for one of a file's animals that have no names.
int64_t recording_unnamed_animal(Recording *recording, size_t number);

// The fixes that follow belong to this moment. The errors of both have no place.
bool recording_move_to(Recording *recording, FrameStamp moment, Error *error);

// A position that is not finite is one where the animal was not seen.
bool recording_add(Recording *recording, int64_t animal, Vec3 position, Error *error);

// Of a pose's body parts, the one to follow: that of the options, or else one named as the centre,
// or else the one that is seen most. It notes the choice. The error has no place.
bool recording_choose_part(Recording *recording, const Strings *parts, const size_t *times_seen,
                           size_t *chosen, Error *error);

// Gives every moment a frame at one rate, and sets their range. `rate` is the one that the times
// imply, or 0. The error has no place.
bool number_frames(Recording *recording, Portion *frames, double *rate, Error *error);

// Puts the positions into metres. Sets the tracks' ocean, and `origin`: the place in the files'
// units that becomes zero. The error does not name the file.
bool place_in_ocean(Tracks *tracks, Recording *recording, double scale, Vec3 *origin, Error *error);
