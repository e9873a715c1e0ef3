// A tracker's table has each animal again in every frame. This finds the one frame to start from.
#pragma once

#include "base/containers/index_map.h"
#include "input/table/columns.h"

// What tells the frames of a table apart.
typedef enum { ONE_FRAME, BY_FRAME, BY_TIME, BY_ROW } FrameSource;

// The labels of a record; NULL for a column that the table lacks.
typedef struct {
    const char *frame, *time, *id;
    const TableRow *row;
    bool is_wide, is_whole;
} FrameLabels;

// The values that one source takes.
typedef struct {
    ShortText last;     // an empty cell repeats the one above
    ShortText earliest; // in a whole record
    double last_number, earliest_number;
    bool seen, varies, repeats, has_earliest;
} FrameValues;

// Zero-initialise; release with frames_release.
typedef struct {
    FrameValues values[BY_ROW + 1];
    IndexMap ids; // only the first few thousand
    bool has_ids, id_repeats;
    FrameSource source; // once chosen
} FrameSurvey;

// Pass it every record, and then choose.
void frames_note(FrameSurvey *survey, FrameLabels labels);
void frames_choose(FrameSurvey *survey);

// Whether a record is in the chosen frame, which is the earliest that has a whole record. Pass it
// every record again.
bool frames_include(FrameSurvey *survey, FrameLabels labels);

// `headings` are those of the frame, the time and the id.
void frames_warn(const FrameSurvey *survey, const char *path, const char *const headings[3],
                 Text *warnings);
void frames_release(FrameSurvey *survey);
