#include "tracks/tracks.h"

#include <stdlib.h>

#include "store/array_file.h"
#include "store/files.h"
#include "store/named_arrays.h"
#include "store/writer.h"

#define GROUP "imported"

// The numbers that go with the fixes.
enum {
    FIRST_FRAME,
    FRAME_COUNT,
    FRAME_RATE,
    SMOOTHING,
    MAP_RADIUS,
    SAMPLE,
    SIZE,
    SETTINGS = SIZE + AXES
};

static const struct {
    const char *name, *units;
    double low, high;
} settings[SETTINGS] = {
    {"first_frame", "1", -1e15, 1e15},
    {"frames", "1", 1, MAX_FRAMES},
    {"frame_rate", "1/s", MIN_FRAME_RATE, MAX_FRAME_RATE},
    {"smoothing", "s", 0, 1e9},
    {"map_radius", "m", 1e-9, 1e8},
    {"sample", "1", 2, MAX_TRACKING_SAMPLE},
    {"size_x", "m", 1e-3, 1e8},
    {"size_y", "m", 1e-3, 1e8},
    {"size_z", "m", 0, 1e8},
};

FIELD_READER(read_frame, Fix, int64_t, it->frame)
FIELD_READER(read_id, Fix, int64_t, it->id)
FIELD_READER(read_position, Fix, Vec3, it->position)

enum { OF_FRAME, OF_ID, OF_POSITION, FIX_FIELDS };

static const Field fields[FIX_FIELDS] = {{"frame", "1", FIELD_INT64, 1, read_frame},
                                         {"id", "1", FIELD_INT64, 1, read_id},
                                         {"position", "m", FIELD_FLOAT64, AXES, read_position}};

bool tracks_save(const Tracks *tracks, const Team *alone, const char *folder, Error *error) {
    const TrackingKeys *keys = &tracks->keys;
    const Vec3 size = tracks->ocean.size;
    const double values[SETTINGS] = {(double)tracks->frames.first,
                                     (double)(tracks->frames.end - tracks->frames.first),
                                     keys->frame_rate,
                                     keys->smoothing,
                                     keys->map_radius,
                                     (double)keys->sample,
                                     size.x,
                                     size.y,
                                     size.z};
    SCOPED char *path = format_string("%s/" TRACKS_FILE, folder);
    Writer *writer = writer_open(alone, path, false, 0, 0);
    for (size_t i = 0; i < SETTINGS; i++) {
        writer_add(writer, &(Rows){GROUP, settings[i].name, settings[i].units, FIELD_FLOAT64,
                                   .rows = 1, .values = &values[i]});
    }
    writer_add_points(
        writer, &(Points){GROUP, fields, FIX_FIELDS, tracks->fixes.items, tracks->fixes.count});
    return writer_close(writer, NULL, error);
}

char *tracks_path(const char *path) {
    return folder_holds(path, TRACKS_FILE) ? format_string("%s/" TRACKS_FILE, path)
                                           : copy_string(path);
}

bool is_import(const char *path) {
    SCOPED char *file = tracks_path(path);
    NamedArrays *arrays = is_array_file(file) ? named_arrays_open(file, &(Error){0}) : NULL;
    const bool is = arrays && named_arrays_has(arrays, GROUP);
    named_arrays_close(arrays);
    return is;
}

// Empty if it cannot be read.
static NumberArray array_named(const NamedArrays *file, const char *group, const char *name) {
    SCOPED char *whole = format_string("%s/%s", group, name);
    NumberArray array;
    if (!named_arrays_get(file, *group ? whole : name, &array, &(Error){0})) {
        array.count = 0;
    }
    return array;
}

static double number_named(const NamedArrays *file, const char *group, const char *name) {
    const NumberArray array = array_named(file, group, name);
    const double value = array.count == 1 ? *array.values : (double)NAN;
    free(array.values);
    return value;
}

static bool load_settings(Tracks *tracks, const NamedArrays *file) {
    double values[SETTINGS];
    for (size_t i = 0; i < SETTINGS; i++) {
        values[i] = number_named(file, GROUP, settings[i].name);
        if (!(values[i] >= settings[i].low && values[i] <= settings[i].high)) {
            return false;
        }
    }
    const int64_t first = (int64_t)values[FIRST_FRAME];
    tracks->frames = (Portion){first, first + (int64_t)values[FRAME_COUNT]};
    tracks->keys =
        (TrackingKeys){values[FRAME_RATE], values[SMOOTHING], .map_radius = values[MAP_RADIUS],
                       .sample = (int64_t)values[SAMPLE]};
    tracks->ocean = (Ocean){values[SIZE + Z] > 0 ? 3 : 2,
                            vec3(values[SIZE + X], values[SIZE + Y], values[SIZE + Z])};
    return tracking_lag(&tracks->keys) <= MAX_TRACKING_LAG;
}

static bool add_fix(Tracks *tracks, double frame, double id, Vec3 position) {
    if (!(frame >= (double)tracks->frames.first && frame < (double)tracks->frames.end && id >= 0 &&
          id <= 1e15 && vec3_length(position) <= vec3_length(tracks->ocean.size))) {
        return false;
    }
    Fixes *fixes = &tracks->fixes;
    LIST_PUSH(*fixes, (Fix){(int64_t)frame, (int64_t)id, position});
    const Fix *last = &fixes->items[fixes->count - 1];
    return fixes->count == 1 || compare_fixes(last - 1, last) < 0;
}

static bool load_fixes(Tracks *tracks, const NamedArrays *file) {
    NumberArray arrays[FIX_FIELDS];
    for (size_t i = 0; i < FIX_FIELDS; i++) {
        arrays[i] = array_named(file, GROUP, fields[i].name);
    }
    const size_t count = arrays[OF_FRAME].count;
    bool ok =
        count > 0 && arrays[OF_ID].count == count && arrays[OF_POSITION].count == AXES * count;
    for (size_t i = 0; ok && i < count; i++) {
        const double *at = arrays[OF_POSITION].values + AXES * i;
        ok = add_fix(tracks, arrays[OF_FRAME].values[i], arrays[OF_ID].values[i],
                     vec3(at[X], at[Y], at[Z]));
    }
    for (size_t i = 0; i < FIX_FIELDS; i++) {
        free(arrays[i].values);
    }
    return ok;
}

bool tracks_load(Tracks *tracks, const char *path, Error *error) {
    *tracks = (Tracks){0};
    if (!is_import(path)) {
        return FAIL_INPUT(error, "%s holds no import; name the folder that `baitball import` wrote",
                          path);
    }
    SCOPED char *whole = tracks_path(path);
    NamedArrays *file = named_arrays_open(whole, error);
    const bool ok =
        file &&
        check_format_version(
            whole, (int64_t)clamp(number_named(file, "", "format_version"), 0, 1e9), error) &&
        ((load_settings(tracks, file) && load_fixes(tracks, file)) ||
         FAIL_INPUT(error, "%s is damaged; import the tracks again", whole));
    named_arrays_close(file);
    return ok;
}
