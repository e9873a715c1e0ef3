// Fills a scene from a snapshot file, with whatever sets of points and grids it finds there.
#include <hdf5.h>
#include <string.h>

#include "store/files/files.h"
#include "store/hdf5/hdf5_common.h"
#include "store/scene.h"

enum { BLOCK_ROWS = 1 << 16, WIDEST = 3 };

// More rows than any set without ids that the program writes; a file that claims them is damaged.
#define MOST_ROWS 2e7

typedef struct {
    hid_t dataset;
    int rank;
    hsize_t shape[3];
} OpenDataset;

static herr_t add_link_name(hid_t group, const char *name, const H5L_info_t *info, void *names) {
    (void)group;
    (void)info;
    LIST_PUSH(*(Strings *)names, copy_string(name));
    return 0;
}

static Strings names_in(hid_t file, const char *group) {
    Strings names = {0};
    H5Literate_by_name(file, group, H5_INDEX_NAME, H5_ITER_INC, NULL, add_link_name, &names,
                       H5P_DEFAULT);
    return names;
}

// The rank is 0 if there is no such dataset. The caller closes `dataset`.
static OpenDataset dataset_open(hid_t file, const char *group, const char *name) {
    SCOPED char *path = format_string("%s/%s", group, name);
    OpenDataset array = {H5Dopen2(file, path, H5P_DEFAULT), 0, {0, 1, 1}};
    const hid_t space = H5Dget_space(array.dataset);
    const int rank = H5Sget_simple_extent_ndims(space);
    array.rank = rank >= 1 && rank <= 3 ? H5Sget_simple_extent_dims(space, array.shape, NULL) : 0;
    H5Sclose(space);
    return array;
}

// Reads `count` values from row `first` on, taking every `stride`th row and column.
static bool dataset_read(const OpenDataset *array, hsize_t first, const hsize_t count[3],
                         hsize_t stride, hid_t type, void *values) {
    const hid_t in_memory = H5Screate_simple(array->rank, count, NULL);
    const hid_t in_file = H5Dget_space(array->dataset);
    const bool ok = H5Sselect_hyperslab(in_file, H5S_SELECT_SET, (hsize_t[]){first, 0, 0},
                                        (hsize_t[]){stride, stride, 1}, count, NULL) >= 0 &&
                    H5Dread(array->dataset, type, in_memory, in_file, H5P_DEFAULT, values) >= 0;
    H5Sclose(in_file);
    H5Sclose(in_memory);
    return ok;
}

// Reads one block of a field, and keeps the rows whose id is in the sample, or all without ids.
static bool read_block(const OpenDataset *array, SceneField *field, hsize_t first,
                       const OpenDataset *ids, size_t stride) {
    const hsize_t rows =
        array->shape[0] - first < BLOCK_ROWS ? array->shape[0] - first : BLOCK_ROWS;
    SCOPED float *values = reallocate(NULL, rows * field->width, sizeof *values);
    SCOPED int64_t *numbers = allocate(rows, sizeof *numbers);
    const bool ok = dataset_read(array, first, (hsize_t[]){rows, field->width, 1}, 1,
                                 H5T_NATIVE_FLOAT, values) &&
                    (stride == 1 || dataset_read(ids, first, (hsize_t[]){rows, 1, 1}, 1,
                                                 H5T_NATIVE_INT64, numbers));
    for (size_t row = 0; ok && row < rows; row++) {
        for (size_t k = 0; ((size_t)numbers[row] & (stride - 1)) == 0 && k < field->width; k++) {
            LIST_PUSH(field->values, values[row * field->width + k]);
        }
    }
    return ok && (double)field_rows(field) <= MOST_ROWS;
}

static bool read_points(Scene *scene, hid_t file, const char *group, size_t total) {
    const OpenDataset ids = dataset_open(file, group, "id");
    ScenePart *part = scene_add_points(scene, group, total, ids.rank > 0);
    Strings names = names_in(file, group);
    bool ok = part->stride == 1 || ids.rank == 1;
    for (size_t i = 0; ok && i < names.count; i++) {
        const OpenDataset array = dataset_open(file, group, names.items[i]);
        const bool fits =
            array.rank >= 1 && array.rank <= 2 && array.shape[1] >= 1 && array.shape[1] <= WIDEST;
        SceneField *field = fits ? part_add_field(part, names.items[i], array.shape[1]) : NULL;
        for (hsize_t first = 0; ok && field && first < array.shape[0]; first += BLOCK_ROWS) {
            ok = read_block(&array, field, first, &ids, part->stride);
        }
        H5Dclose(array.dataset);
    }
    strings_release(&names);
    H5Dclose(ids.dataset);
    return ok;
}

// Reads the scalar and vector fields that have the shape of the first. It passes over datasets with
// more values at each point, such as a whole distribution of headings.
static bool read_grid(Scene *scene, hid_t file, const char *group, const Strings *names) {
    ScenePart *part = NULL;
    hsize_t shape[2] = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < names->count; i++) {
        const OpenDataset array = dataset_open(file, group, names->items[i]);
        const bool fits = array.rank >= 2 && array.shape[2] >= 1 && array.shape[2] <= WIDEST &&
                          array.shape[0] * array.shape[1] > 0;
        if (fits && !part) {
            memcpy(shape, array.shape, sizeof shape);
            part = scene_add_grid(scene, group, shape[1], shape[0]);
        }
        if (fits && memcmp(shape, array.shape, sizeof shape) == 0) {
            SceneField *field = part_add_field(part, names->items[i], array.shape[2]);
            field->values.count = part->nx * part->ny * field->width;
            ok =
                dataset_read(&array, 0, (hsize_t[]){part->ny, part->nx, field->width}, part->stride,
                             H5T_NATIVE_FLOAT, LIST_RESERVE(field->values, field->values.count));
        }
        H5Dclose(array.dataset);
    }
    return ok;
}

static bool read_group(Scene *scene, hid_t file, const char *group) {
    const OpenDataset positions = dataset_open(file, group, "position");
    H5Dclose(positions.dataset);
    if (positions.rank > 0) {
        return read_points(scene, file, group, positions.shape[0]);
    }
    Strings names = names_in(file, group);
    const bool ok = read_grid(scene, file, group, &names);
    strings_release(&names);
    return ok;
}

// A part is a group at the top of the file, or one level down.
static bool read_parts(Scene *scene, hid_t file) {
    Strings outer = names_in(file, "/");
    bool ok = true;
    for (size_t i = 0; ok && i < outer.count; i++) {
        ok = read_group(scene, file, outer.items[i]);
        Strings inner = names_in(file, outer.items[i]);
        for (size_t k = 0; ok && k < inner.count; k++) {
            SCOPED char *group = format_string("%s/%s", outer.items[i], inner.items[k]);
            ok = read_group(scene, file, group);
        }
        strings_release(&inner);
    }
    strings_release(&outer);
    return ok;
}

static bool read_number(hid_t file, const char *name, double *value) {
    const hid_t attribute = H5Aopen(file, name, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    const bool ok = H5Sget_simple_extent_npoints(space) == 1 &&
                    H5Aread(attribute, H5T_NATIVE_DOUBLE, value) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return ok;
}

double scene_read_time(const char *path) {
    const hid_t file = hdf5_open_to_read(path);
    double time = 0;
    const bool ok = read_number(file, "time", &time) && isfinite(time);
    H5Fclose(file);
    return ok ? time : (double)NAN;
}

bool scene_read(Scene *scene, const char *path, Error *error) {
    *scene = (Scene){0};
    const hid_t file = hdf5_open_to_read(path);
    double version = 0;
    bool ok = read_number(file, "format_version", &version) && version < 1e9 && version > 0;
    if (ok && !check_format_version(path, (int64_t)version, error)) {
        H5Fclose(file);
        return false;
    }
    ok = ok && read_number(file, "time", &scene->time) && read_parts(scene, file);
    H5Fclose(file);
    return ok || FAIL_INPUT(error, "%s is damaged, or is no snapshot", path);
}
