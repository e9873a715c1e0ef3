#include "tracks/read/recording.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "store/checksum.h"

enum { MOST_PARTS_LISTED = 30 };

void recording_release(Recording *recording) {
    free(recording->moments.items);
    strings_release(&recording->names);
    index_map_release(&recording->animal_of_name);
    free(recording->fixes.items);
    text_release(&recording->notes);
    text_release(&recording->warnings);
}

int64_t recording_animal(Recording *recording, const char *name) {
    const uint64_t key = checksum_of(name, 1, 0, strlen(name));
    const uint32_t known = index_map_find(&recording->animal_of_name, key);
    if (known != INDEX_ABSENT) {
        return known;
    }
    LIST_PUSH(recording->names, copy_string(name));
    return index_map_add(&recording->animal_of_name, key);
}

int64_t recording_unnamed_animal(Recording *recording, size_t number) {
    SCOPED char *name = recording->has_several_files
                            ? format_string("%s:%zu", recording->path, number)
                            : format_string("%zu", number);
    return recording_animal(recording, name);
}

static bool check_room(size_t count, Error *error) {
    return count < MAX_FIXES ||
           FAIL_INPUT(error, "more than the limit of %d positions; cut the recording into parts",
                      MAX_FIXES);
}

static bool is_same(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

bool recording_move_to(Recording *recording, FrameStamp moment, Error *error) {
    if (!isnan(moment.frame) &&
        !(fabs(moment.frame) <= 1e15 && moment.frame == floor(moment.frame))) {
        return FAIL_INPUT(
            error,
            "the frame %.15g is no whole number of up to 15 digits; if it is a time, name it so",
            moment.frame);
    }
    moment.time = fabs(moment.time) <= 1e18 ? moment.time : (double)NAN;
    if (isnan(moment.frame) && isnan(moment.time)) {
        return FAIL_INPUT(error, "it has neither a frame nor a time that is a number; write one");
    }
    const size_t count = recording->moments.count;
    if (count == 0 || !is_same(recording->moments.items[count - 1].frame, moment.frame) ||
        !is_same(recording->moments.items[count - 1].time, moment.time)) {
        LIST_PUSH(recording->moments, moment);
    }
    return check_room(count, error);
}

bool recording_add(Recording *recording, int64_t animal, Vec3 position, Error *error) {
    if (isfinite(position.x) && isfinite(position.y) && isfinite(position.z)) {
        LIST_PUSH(recording->fixes, (Fix){(int64_t)recording->moments.count - 1, animal, position});
    }
    return check_room(recording->fixes.count, error);
}

static bool names_centre(const char *part) {
    static const char *const names[] = {"centroid", "centre", "center", "bodycentre", "bodycenter"};
    size_t i = 0;
    while (i < COUNT_OF(names) && strcasecmp(part, names[i]) != 0) {
        i++;
    }
    return i < COUNT_OF(names);
}

// A mean over the parts would jump whenever one of them is lost.
bool recording_choose_part(Recording *recording, const Strings *parts, const size_t *times_seen,
                           size_t *chosen, Error *error) {
    const char *wanted = recording->options->point;
    SCOPED Text list = {0};
    size_t named = parts->count;
    *chosen = 0;
    for (size_t i = 0; i < parts->count; i++) {
        const char *part = parts->items[i];
        named = (wanted ? strcasecmp(part, wanted) == 0 : names_centre(part)) ? i : named;
        *chosen = times_seen[i] > times_seen[*chosen] ? i : *chosen;
        if (i < MOST_PARTS_LISTED) {
            text_add(&list, "%s%.40s", i ? ", " : "", part);
        }
    }
    *chosen = named < parts->count ? named : *chosen;
    const bool ok = named < parts->count || !wanted ||
                    FAIL_INPUT(error, "it has no body part '%.80s'; give --point one of %s", wanted,
                               text_string(&list));
    if (ok && !wanted && parts->count > 1) {
        text_add(&recording->notes,
                 "%s: the body part '%.40s' is followed; --point takes any of %s\n",
                 recording->path, parts->items[*chosen], text_string(&list));
    }
    return ok;
}
