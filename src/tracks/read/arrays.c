// Tracks in arrays: a bare .npy, or those of an .npz or an HDF5 file, which are known by their
// names.
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tracks/read/numpy.h"
#include "tracks/read/read.h"

// Each is a list of names, the best first.
#define BLOCK_NAMES "trajectories,tracks,positions,position,pos,xyz,xy"
#define RATE_NAMES "frames_per_second,frame_rate,fps"

enum { OF_FRAMES = AXES, OF_TIMES, OF_IDS, LISTS };

typedef struct {
    Recording *recording;
    const NpzMembers *npz; // one of these two, or neither for a bare array
    const NamedArrays *hdf5;
    NumberArray block; // of whole positions
    NumberArray lists[LISTS];
} ArraySource;

// The first that the file has.
static bool get(const ArraySource *source, const char *names, NumberArray *array, Error *error) {
    *array = (NumberArray){0};
    bool ok = true;
    for (; ok && names && !array->values; names = item_of_list(names, 1)) {
        SCOPED char *name = format_string("%.*s", (int)strcspn(names, ","), names);
        ok = source->npz ? npz_get(source->npz, name, array, error)
                         : named_arrays_get(source->hdf5, name, array, error);
    }
    return ok;
}

// Zero unless the file has it as one number above zero.
static double get_number(const ArraySource *source, const char *names) {
    NumberArray array;
    const bool is_one = get(source, names, &array, &(Error){0}) && array.count == 1;
    const double value = is_one && isfinite(*array.values) ? fmax(*array.values, 0) : 0;
    free(array.values);
    return value;
}

static bool refuse_shape(const NumberArray *array, const char *wanted, Error *error) {
    SCOPED Text shape = {0};
    for (int axis = 0; axis < array->rank; axis++) {
        text_add(&shape, "%s%zu", axis ? ", " : "", array->shape[axis]);
    }
    error_set(error, STATUS_BAD_INPUT, "an array has the shape (%s); it needs %s",
              text_string(&shape), wanted);
    return false;
}

// Where the coordinates lie in memory.
typedef struct {
    size_t frames, animals;
    const double *axes[AXES]; // z is NULL in two dimensions
    size_t per_frame, per_animal;
    const Strings *names; // of the animals, or NULL
} ArrayLayout;

static bool move_to_row(const ArraySource *source, size_t row, Error *error) {
    const double *frames = source->lists[OF_FRAMES].values;
    const double *times = source->lists[OF_TIMES].values;
    const FrameStamp moment = {frames  ? frames[row]
                               : times ? (double)NAN
                                       : (double)row,
                               times ? times[row] : (double)NAN};
    return recording_move_to(source->recording, moment, error) ||
           FAIL_WITHIN(error, "row %zu: ", row);
}

static int64_t animal_of(const ArraySource *source, const ArrayLayout *layout, size_t row,
                         size_t column) {
    const NumberArray *ids = &source->lists[OF_IDS];
    if (ids->values) {
        const double id = ids->values[ids->count == layout->animals ? column : row];
        return recording_animal(source->recording, exact_number(id).chars);
    }
    return layout->names && layout->names->count == layout->animals
               ? recording_animal(source->recording, layout->names->items[column])
               : recording_unnamed_animal(source->recording, column);
}

static bool check_lists(const ArraySource *source, const ArrayLayout *layout, Error *error) {
    for (size_t i = OF_FRAMES; i < LISTS; i++) {
        const NumberArray *list = &source->lists[i];
        const bool fits = i == OF_IDS ? list->count == layout->animals ||
                                            (layout->animals == 1 && list->count == layout->frames)
                                      : list->count == layout->frames;
        if (list->values && !fits) {
            return refuse_shape(list,
                                i == OF_IDS ? "an id for each animal"
                                            : "a frame or a time for each row of positions",
                                error);
        }
    }
    return (layout->frames <= MAX_FIXES && layout->animals <= MAX_FIXES / 10) ||
           FAIL_INPUT(error, "more than the limit of %d rows or %d animals; cut it into parts",
                      MAX_FIXES, MAX_FIXES / 10);
}

static bool add_layout(const ArraySource *source, const ArrayLayout *layout, Error *error) {
    if (!check_lists(source, layout, error)) {
        return false;
    }
    const bool is_long = source->lists[OF_IDS].count > layout->animals;
    const double *const *axes = layout->axes;
    source->recording->facts.dimensions = axes[Z] ? 3 : 2;
    SCOPED int64_t *animals = allocate(layout->animals, sizeof *animals);
    bool ok = true;
    for (size_t row = 0; ok && row < layout->frames && layout->animals > 0; row++) {
        ok = move_to_row(source, row, error);
        for (size_t i = 0; ok && i < layout->animals; i++) {
            const size_t at = row * layout->per_frame + i * layout->per_animal;
            animals[i] = row == 0 || is_long ? animal_of(source, layout, row, i) : animals[i];
            ok = recording_add(source->recording, animals[i],
                               vec3(axes[X][at], axes[Y][at], axes[Z] ? axes[Z][at] : 0), error);
        }
    }
    return ok;
}

static bool add_block(const ArraySource *source, Error *error) {
    const NumberArray *block = &source->block;
    const size_t width = block->rank > 0 ? block->shape[block->rank - 1] : 0;
    if (block->rank < 2 || block->rank > 3 || width < 2 || width > 3 || block->count == 0) {
        return refuse_shape(block, "(frames, animals, 2 or 3), or (frames, 2 or 3) for one animal",
                            error);
    }
    const size_t animals = block->rank == 3 ? block->shape[1] : 1;
    const double *first = block->values;
    return add_layout(source,
                      &(ArrayLayout){block->shape[0],
                                     animals,
                                     {first, first + Y, width == 3 ? first + Z : NULL},
                                     animals * width,
                                     width},
                      error);
}

static Strings words_in(const ArraySource *source, const char *name) {
    SCOPED Text text = {0};
    Strings words = {0};
    named_arrays_words(source->hdf5, name, &text);
    for (char *rest = text.chars; rest && *rest;) {
        LIST_PUSH(words, copy_string(strsep(&rest, "\n")));
    }
    return words;
}

// SLEAP's analysis file has (tracks, 2, nodes, frames).
static bool add_poses(const ArraySource *source, Error *error) {
    const NumberArray *block = &source->block;
    const size_t width = block->shape[1];
    const size_t nodes = block->shape[2];
    const size_t frames = block->shape[3];
    Strings parts = words_in(source, "node_names");
    Strings names = words_in(source, "track_names");
    bool ok = (width >= 2 && width <= 3 && parts.count == nodes && block->count > 0) ||
              refuse_shape(block, "SLEAP's (tracks, 2, nodes, frames), with node_names", error);
    SCOPED size_t *times_seen = allocate(parts.count, sizeof *times_seen);
    for (size_t first = 0; ok && first < block->count; first += nodes * frames) {
        for (size_t i = 0; i < nodes * frames; i++) {
            times_seen[i / frames] += isfinite(block->values[first + i]) != 0;
        }
    }
    size_t part = 0;
    source->recording->facts.format = "SLEAP's analysis file";
    ok = ok && recording_choose_part(source->recording, &parts, times_seen, &part, error);
    if (ok) {
        const double *x = block->values + part * frames;
        const size_t per_axis = nodes * frames;
        ok = add_layout(source,
                        &(ArrayLayout){frames,
                                       block->shape[0],
                                       {x, x + per_axis, width == 3 ? x + 2 * per_axis : NULL},
                                       1,
                                       width * per_axis,
                                       &names},
                        error);
    }
    strings_release(&parts);
    strings_release(&names);
    return ok;
}

// TRex's plain X and Y are of the head, which flips from end to end where its posture is unsure.
static bool get_coordinates(ArraySource *source, Error *error) {
    const char *point = source->recording->options->point;
    const bool is_plain = point && strcasecmp(point, "head") == 0;
    bool ok = true;
    for (int axis = 0; ok && axis < AXES; axis++) {
        const char capital = "XYZ"[axis];
        SCOPED char *names =
            is_plain ? format_string("%c", capital)
            : point  ? format_string("%c#%s", capital, point)
                     : format_string("%c#wcentroid,%c,%c", capital, capital, "xyz"[axis]);
        ok = get(source, names, &source->lists[axis], error);
    }
    return ok;
}

static bool add_coordinates(const ArraySource *source, Error *error) {
    const NumberArray *lists = source->lists;
    for (int axis = 0; axis < AXES; axis++) {
        const NumberArray *list = &lists[axis];
        if ((list->values || axis != Z) &&
            (!list->values || list->rank < 1 || list->rank > 2 || list->count != lists[X].count ||
             list->shape[0] != lists[X].shape[0])) {
            return refuse_shape(list, "x and y of one shape, (rows) or (frames, animals)", error);
        }
    }
    const size_t animals = lists[X].rank == 2 ? lists[X].shape[1] : 1;
    return add_layout(source,
                      &(ArrayLayout){lists[X].shape[0],
                                     animals,
                                     {lists[X].values, lists[Y].values, lists[Z].values},
                                     animals,
                                     1},
                      error);
}

static bool refuse_unknown(const ArraySource *source, Error *error) {
    if (source->hdf5 && named_arrays_has(source->hdf5, "df_with_missing")) {
        return refuse_pickle(error); // pandas pickles the names of the columns
    }
    if (source->hdf5 && named_arrays_has(source->hdf5, "videos_json")) {
        return FAIL_INPUT(error,
                          "it is a SLEAP project; export its analysis HDF5, and import that");
    }
    const char *point = source->recording->options->point;
    return point ? FAIL_INPUT(error, "it has no array X#%.80s; leave out --point", point)
                 : FAIL_INPUT(error, "it has no array of a known name; call the positions "
                                     "'trajectories' or 'positions', or 'x' and 'y'");
}

static void find_facts(const ArraySource *source) {
    FileFacts *facts = &source->recording->facts;
    facts->frame_rate = get_number(source, RATE_NAMES);
    facts->body_length = get_number(source, "body_length");
    facts->pixels_per_unit = get_number(source, "length_unit");
    // TRex has already turned its pixels into centimetres.
    NumberArray mark;
    const bool is_trex = get(source, "cm_per_pixel,X#wcentroid", &mark, &(Error){0}) && mark.values;
    free(mark.values);
    if (is_trex && !source->block.values) {
        facts->format = "TRex's arrays";
        facts->scale = 0.01;
    }
}

static bool add_named(ArraySource *source, Error *error) {
    const NpzMembers *npz = source->npz;
    if (!get(source, BLOCK_NAMES, &source->block, error) ||
        (!source->block.values && !get_coordinates(source, error)) ||
        !get(source, "frame,frames", &source->lists[OF_FRAMES], error) ||
        !get(source, "time,times,t", &source->lists[OF_TIMES], error) ||
        !get(source, "id,ids", &source->lists[OF_IDS], error)) {
        return false;
    }
    find_facts(source);
    if (source->lists[X].values) {
        return add_coordinates(source, error);
    }
    if (!source->block.values && npz && npz->count == 1 &&
        !npz_get(npz, npz->items->name, &source->block, error)) {
        return false;
    }
    return !source->block.values                     ? refuse_unknown(source, error)
           : source->hdf5 && source->block.rank == 4 ? add_poses(source, error)
                                                     : add_block(source, error);
}

static bool conclude(ArraySource *source, bool ok, Error *error) {
    free(source->block.values);
    for (size_t i = 0; i < LISTS; i++) {
        free(source->lists[i].values);
    }
    return ok || FAIL_WITHIN(error, "%s: ", source->recording->path);
}

bool read_npy_tracks(Recording *recording, Error *error) {
    ArraySource source = {recording};
    ByteSpan bytes;
    recording->facts.format = "a NumPy array";
    const bool ok = bytes_map(&bytes, recording->path, error) &&
                    npy_parse(bytes, &source.block, error) && add_block(&source, error);
    bytes_unmap(bytes);
    return conclude(&source, ok, error);
}

bool read_npz_tracks(Recording *recording, Error *error) {
    NpzMembers members = {0};
    ArraySource source = {recording, &members};
    ByteSpan bytes;
    recording->facts.format = "NumPy arrays";
    const bool ok = bytes_map(&bytes, recording->path, error) && npz_list(bytes, &members, error) &&
                    add_named(&source, error);
    npz_release(&members);
    bytes_unmap(bytes);
    return conclude(&source, ok, error);
}

bool read_hdf5_tracks(Recording *recording, Error *error) {
    NamedArrays *file = named_arrays_open(recording->path, error);
    if (!file) {
        return false;
    }
    ArraySource source = {recording, .hdf5 = file};
    recording->facts.format = "HDF5 arrays";
    const bool ok = add_named(&source, error);
    named_arrays_close(file);
    return conclude(&source, ok, error);
}
