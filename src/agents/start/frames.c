#include "agents/start/frames.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "store/files/checksum.h"

// If ids repeat, some of the first do.
enum { MOST_IDS = 4096 };

// Returns whether it differs from the label before.
static bool take_label(FrameValues *values, FrameSource source, FrameLabels labels) {
    ShortText label = values->last;
    const char *text = source == BY_FRAME ? labels.frame : labels.time;
    if (source == BY_ROW) {
        snprintf(label.chars, sizeof label.chars, "%" PRId64, labels.row->line);
    } else if (*text) {
        const size_t length = strnlen(text, sizeof label.chars - 1);
        memcpy(label.chars, text, length);
        label.chars[length] = '\0';
    }
    const bool differs = strcmp(label.chars, values->last.chars) != 0;
    values->last = label;
    return differs;
}

static void note_value(FrameValues *values, FrameSource source, FrameLabels labels) {
    const bool differs = take_label(values, source, labels);
    values->varies |= values->seen && differs;
    values->repeats |=
        values->seen && (!differs || (values->has_earliest &&
                                      strcmp(values->last.chars, values->earliest.chars) == 0));
    // NAN for a label such as a date, which then keeps its place in the file.
    values->last_number =
        differs || !values->seen ? cell_as_number(values->last.chars) : values->last_number;
    values->seen = true;
    if (labels.is_whole &&
        (!values->has_earliest || values->last_number < values->earliest_number)) {
        values->earliest = values->last;
        values->earliest_number = values->last_number;
        values->has_earliest = true;
    }
}

static void note_id(FrameSurvey *survey, const char *id) {
    const uint64_t key = checksum_of(id, 1, 0, strlen(id));
    survey->has_ids = true;
    if (index_map_find(&survey->ids, key) != INDEX_ABSENT) {
        survey->id_repeats = true;
    } else if (survey->ids.keys.count < MOST_IDS) {
        index_map_add(&survey->ids, key);
    }
}

void frames_note(FrameSurvey *survey, FrameLabels labels) {
    const bool given[] = {[BY_FRAME] = labels.frame != NULL,
                          [BY_TIME] = labels.time != NULL,
                          [BY_ROW] = labels.is_wide};
    for (FrameSource source = BY_FRAME; source <= BY_ROW; source++) {
        if (given[source]) {
            note_value(&survey->values[source], source, labels);
        }
    }
    if (labels.id && !labels.is_wide && !cell_is_gap(labels.id)) {
        note_id(survey, labels.id);
    }
}

// A time, or even a frame, may only say when each animal was seen, and then no id repeats. But
// thousands of ids that never repeat count detections.
void frames_choose(FrameSurvey *survey) {
    const FrameValues *values = survey->values;
    const bool recur = survey->has_ids ? survey->id_repeats : values[BY_TIME].repeats;
    const bool seen_once =
        survey->has_ids && !survey->id_repeats && survey->ids.keys.count < MOST_IDS;
    survey->source = values[BY_ROW].varies                   ? BY_ROW
                     : values[BY_FRAME].varies && !seen_once ? BY_FRAME
                     : values[BY_TIME].varies && recur       ? BY_TIME
                                                             : ONE_FRAME;
    survey->values[survey->source].last = (ShortText){""};
}

bool frames_include(FrameSurvey *survey, FrameLabels labels) {
    FrameValues *values = &survey->values[survey->source];
    if (survey->source == ONE_FRAME || !values->has_earliest) {
        return true;
    }
    take_label(values, survey->source, labels);
    return strcmp(values->last.chars, values->earliest.chars) == 0;
}

void frames_warn(const FrameSurvey *survey, const char *path, const char *const headings[3],
                 Text *warnings) {
    const FrameSource source = survey->source;
    const char *earliest = survey->values[source].earliest.chars;
    if (source == BY_FRAME || source == BY_TIME) {
        text_add(warnings,
                 "%s: it has several frames, and only the earliest is taken, where '%.40s' is %s; "
                 "to start an animal from every row, remove that column\n",
                 path, headings[source == BY_TIME], earliest);
    } else if (source == BY_ROW) {
        text_add(warnings,
                 "%s:%s: each row is a frame of several animals, and only this is taken\n", path,
                 earliest);
    } else if (survey->id_repeats) {
        text_add(warnings,
                 "%s: every row starts an animal, though ids repeat under '%.40s'; if the rows are "
                 "tracks, name the column of frames 'frame'\n",
                 path, headings[2]);
    } else if (survey->values[BY_FRAME].varies) {
        text_add(warnings,
                 "%s: every row starts an animal, though '%.40s' differs among them, since no id "
                 "repeats; to take one frame, remove the column '%.40s'\n",
                 path, headings[0], headings[2]);
    } else if (survey->values[BY_TIME].varies && !survey->has_ids) {
        text_add(warnings,
                 "%s: every row starts an animal, though '%.40s' differs among them; if the rows "
                 "are frames of a track, name that column 'frame'\n",
                 path, headings[1]);
    }
}

void frames_release(FrameSurvey *survey) {
    index_map_release(&survey->ids);
}
