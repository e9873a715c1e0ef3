#include "tracks/read/read.h"

#include <errno.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "store/files.h"
#include "tracks/read/numpy.h"

// idtracker.ai writes these two side by side.
#define IDTRACKERAI_TABLE "trajectories.csv"
#define IDTRACKERAI_FACTS "attributes.json"

enum { LONGEST_FACTS = 1 << 24 };

static char *beside(const char *path, const char *name) {
    return format_string("%.*s%s", (int)(name_in(path) - path), path, name);
}

static bool read_idtrackerai_facts(Recording *recording, Error *error) {
    SCOPED char *path = beside(recording->path, IDTRACKERAI_FACTS);
    SCOPED Text text = {0};
    bool ok = true;
    if (strncmp(name_in(recording->path), "trajectories", 12) == 0 &&
        file_read(path, LONGEST_FACTS, &text)) {
        // Python writes NaN, which is no JSON.
        for (char *at = text.chars; at && (at = strstr(at, "NaN"));) {
            memset(at, ' ', 2);
            at[2] = '0';
        }
        json_error_t fault;
        json_auto_t *json = json_loads(text_string(&text), 0, &fault);
        FileFacts *facts = &recording->facts;
        facts->frame_rate = fmax(json_number_value(json_object_get(json, "frames_per_second")), 0);
        facts->body_length = fmax(json_number_value(json_object_get(json, "body_length")), 0);
        facts->pixels_per_unit = fmax(json_number_value(json_object_get(json, "length_unit")), 0);
        ok = json || FAIL_INPUT(error, "%s:%d: %s; mend the file, or remove it", path, fault.line,
                                fault.text);
    }
    return ok;
}

static bool read_text(Recording *recording, Error *error) {
    bool is_deeplabcut = false;
    return read_deeplabcut(recording, &is_deeplabcut, error) &&
           (is_deeplabcut ||
            (read_track_table(recording, error) && read_idtrackerai_facts(recording, error)));
}

static bool refuse_pickle_file(Recording *recording, Error *error) {
    refuse_pickle(error);
    return FAIL_WITHIN(error, "%s: ", recording->path);
}

static bool refuse_matlab(Recording *recording, Error *error) {
    return FAIL_INPUT(error,
                      "%s is a MATLAB file; import idTracker's trajectories.txt, or write a table "
                      "with writematrix",
                      recording->path);
}

// By its first bytes, whatever its name.
static bool read_file(Recording *recording, Error *error) {
    static const struct {
        const char *magic;
        bool (*read)(Recording *recording, Error *error);
    } kinds[] = {{NPY_MAGIC, read_npy_tracks},
                 {ZIP_MAGIC, read_npz_tracks},
                 {"\x89HDF", read_hdf5_tracks},
                 {"MATLAB ", refuse_matlab},
                 {"\x80\x02", refuse_pickle_file},
                 {"\x80\x03", refuse_pickle_file},
                 {"\x80\x04", refuse_pickle_file},
                 {"\x80\x05", refuse_pickle_file},
                 {"", read_text}};
    const char *path = recording->path;
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return FAIL_INPUT(error, "%s is a folder or a pipe; name the tracker's files", path);
    }
    FILE *file = fopen(path, "r");
    if (!file) {
        return FAIL_INPUT(error, "cannot read %s: %s", path, strerror(errno));
    }
    char start[8] = "";
    start[fread(start, 1, sizeof start - 1, file)] = '\0';
    fclose(file);
    size_t kind = 0;
    while (strncmp(start, kinds[kind].magic, strlen(kinds[kind].magic)) != 0) {
        kind++;
    }
    recording->facts = (FileFacts){0};
    return kinds[kind].read(recording, error);
}

static bool check_alike(const FileFacts *first, const char *first_path, const Recording *recording,
                        Error *error) {
    const FileFacts *facts = &recording->facts;
    const char *difference = strcmp(facts->format, first->format) != 0 ? "format"
                             : facts->dimensions != first->dimensions  ? "dimensions"
                             : facts->scale != first->scale            ? "unit"
                             : facts->frame_rate != first->frame_rate  ? "frame rate"
                                                                       : NULL;
    return !difference ||
           FAIL_INPUT(error,
                      "%s and %s differ in their %s; import one recording at a time, from "
                      "one of its exports",
                      first_path, recording->path, difference);
}

// idtracker.ai's attributes stand for their table, if that is not named too.
static Strings files_to_read(const char *const *paths, size_t count) {
    Strings files = {0};
    for (size_t i = 0; i < count; i++) {
        if (strcmp(name_in(paths[i]), IDTRACKERAI_FACTS) != 0) {
            LIST_PUSH(files, copy_string(paths[i]));
        }
    }
    if (files.count == 0) {
        LIST_PUSH(files, beside(paths[0], IDTRACKERAI_TABLE));
    }
    return files;
}

static bool read_files(Recording *recording, const Strings *files, Error *error) {
    FileFacts first = {0};
    recording->has_several_files = files->count > 1;
    for (size_t i = 0; i < files->count; i++) {
        recording->path = files->items[i];
        if (!read_file(recording, error) ||
            (i > 0 && !check_alike(&first, files->items[0], recording, error))) {
            return false;
        }
        first = i == 0 ? recording->facts : first;
    }
    recording->path = files->items[0];
    return true;
}

// The user's number outranks the file's.
static double settle(Recording *recording, double own, double given, const char *option,
                     const char **source) {
    if (own > 0 && given > 0 && fabs(given - own) > 0.002 * own) {
        text_add(&recording->warnings, "%s: %s %.9g is used, though the file gives %.9g\n",
                 recording->path, option, given, own);
    }
    *source = given > 0 ? option : *source;
    return given > 0 ? given : own;
}

static bool settle_units(Imported *imported, double implied_rate, Error *error) {
    Recording *recording = &imported->recording;
    FileFacts *facts = &recording->facts;
    imported->rate_source = facts->frame_rate > 0 ? "the file" : "its times";
    imported->scale_source = "the file";
    facts->frame_rate = settle(recording, facts->frame_rate > 0 ? facts->frame_rate : implied_rate,
                               recording->options->frame_rate, "--fps", &imported->rate_source);
    facts->scale = settle(recording, facts->scale, recording->options->scale, "--scale",
                          &imported->scale_source);
    const bool has_rate =
        facts->frame_rate >= MIN_FRAME_RATE && facts->frame_rate <= MAX_FRAME_RATE;
    if (has_rate && facts->scale > 0) {
        return true;
    }
    SCOPED Text cure = {0};
    text_add(&cure, "%s", has_rate ? "" : "the frame rate, with --fps FRAMES_PER_SECOND");
    if (facts->scale == 0) {
        text_add(&cure, "%sthe scale, with --scale METRES_PER_UNIT (1 if it is in metres)",
                 has_rate ? "" : ", and ");
    }
    if (facts->scale == 0 && facts->pixels_per_unit > 0) {
        text_add(&cure,
                 ". Its calibration has %.6g pixels to a unit that it does not name; if that "
                 "is the centimetre, write --scale %.6g",
                 facts->pixels_per_unit, 0.01 / facts->pixels_per_unit);
    }
    error_set(error, STATUS_BAD_INPUT, "give what the file does not say: %s", cure.chars);
    return false;
}

// Names that are all plain whole numbers stay as the ids. The caller frees the result.
static int64_t *choose_ids(Imported *imported) {
    const Strings *names = &imported->recording.names;
    int64_t *ids = allocate(names->count, sizeof *ids);
    imported->has_own_ids = true;
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i];
        const size_t digits = strspn(name, "0123456789");
        imported->has_own_ids &=
            digits > 0 && digits <= 15 && !name[digits] && (*name != '0' || digits == 1);
    }
    for (size_t i = 0; i < names->count; i++) {
        ids[i] = imported->has_own_ids ? strtoll(names->items[i], NULL, 10) : (int64_t)i;
    }
    return ids;
}

static bool check_once_each(const Imported *imported, Error *error) {
    const Fixes *fixes = &imported->tracks.fixes;
    for (const Fix *fix = fixes->items + 1; fix < fixes->items + fixes->count; fix++) {
        if (compare_fixes(fix - 1, fix) == 0) {
            return FAIL_INPUT(error,
                              "the animal '%.80s' is in two places in frame %" PRId64
                              "; give each row a column 'frame' and a column 'id' that tell it "
                              "from the others, and keep one body part",
                              imported->has_own_ids ? exact_number((double)fix->id).chars
                                                    : imported->recording.names.items[fix->id],
                              fix->frame);
        }
    }
    return true;
}

// Such an animal is often a slip in its id. Call it while the fixes have the names' indices.
static void warn_of_single_sightings(Recording *recording) {
    SCOPED size_t *times_seen = allocate(recording->names.count, sizeof *times_seen);
    for (size_t i = 0; i < recording->fixes.count; i++) {
        times_seen[recording->fixes.items[i].id]++;
    }
    size_t count = 0;
    const char *example = "";
    for (size_t i = recording->names.count; i-- > 0;) {
        count += times_seen[i] == 1;
        example = times_seen[i] == 1 ? recording->names.items[i] : example;
    }
    if (count > 0 && recording->moments.count > 1) {
        text_add(&recording->warnings,
                 "%s: %zu animal(s) are seen only once, such as '%.40s'; check their ids\n",
                 recording->path, count, example);
    }
}

static void sort_fixes(Imported *imported) {
    Recording *recording = &imported->recording;
    Fixes *fixes = &imported->tracks.fixes;
    *fixes = recording->fixes;
    recording->fixes = (Fixes){0};
    SCOPED int64_t *ids = choose_ids(imported);
    bool is_sorted = true;
    FOR_EACH(Fix, fix, *fixes) {
        fix->frame = (int64_t)recording->moments.items[fix->frame].frame;
        fix->id = ids[fix->id];
        is_sorted &= fix == fixes->items || compare_fixes(fix - 1, fix) <= 0;
    }
    if (!is_sorted) {
        qsort(fixes->items, fixes->count, sizeof *fixes->items, compare_fixes);
    }
}

static bool put_in_order(Imported *imported, Error *error) {
    Recording *recording = &imported->recording;
    Tracks *tracks = &imported->tracks;
    double implied_rate = 0;
    if (recording->fixes.count == 0) {
        return FAIL_INPUT(error, "no animal is seen in any frame; check the export");
    }
    if (!number_frames(recording, &tracks->frames, &implied_rate, error)) {
        return false;
    }
    warn_of_single_sightings(recording);
    sort_fixes(imported);
    const bool ok =
        check_once_each(imported, error) && settle_units(imported, implied_rate, error) &&
        place_in_ocean(tracks, recording, recording->facts.scale, &imported->origin, error);
    tracks->keys.frame_rate = recording->facts.frame_rate;
    return ok;
}

bool tracks_read(Imported *imported, const char *const *paths, size_t count,
                 const ReadOptions *options, Error *error) {
    *imported = (Imported){.recording.options = options};
    Strings files = files_to_read(paths, count);
    const bool ok = read_files(&imported->recording, &files, error) &&
                    (put_in_order(imported, error) || FAIL_WITHIN(error, "%s: ", files.items[0]));
    imported->recording.path = paths[0];
    strings_release(&files);
    return ok;
}

void imported_release(Imported *imported) {
    free(imported->tracks.fixes.items);
    recording_release(&imported->recording);
}
