#include <hdf5.h>
#include <stdlib.h>
#include <string.h>

#include "store/files.h"
#include "store/hdf5_common.h"
#include "store/scene.h"

enum { BLOCK_ROWS = 1 << 16, WIDEST = 3 };

// Beyond any mesh, or set of obstacles, that the program writes.
#define MOST_ROWS 2e7

typedef struct {
    hid_t dataset;
    int rank;
    hsize_t shape[3];
} Array;

typedef LIST(char *) Names;

static herr_t note_name(hid_t group, const char *name, const H5L_info_t *info, void *names) {
    (void)group;
    (void)info;
    LIST_PUSH(*(Names *)names, copy_string(name));
    return 0;
}

static Names names_in(hid_t file, const char *group) {
    Names names = {0};
    H5Literate_by_name(file, group, H5_INDEX_NAME, H5_ITER_INC, NULL, note_name, &names,
                       H5P_DEFAULT);
    return names;
}

static void names_release(Names *names) {
    for (size_t i = 0; i < names->count; i++) {
        free(names->items[i]);
    }
    free(names->items);
}

// Its rank is 0 if there is none. Close its dataset.
static Array array_open(hid_t file, const char *group, const char *name) {
    char *path = format_string("%s/%s", group, name);
    Array array = {H5Dopen2(file, path, H5P_DEFAULT), 0, {0, 1, 1}};
    const hid_t space = H5Dget_space(array.dataset);
    const int rank = H5Sget_simple_extent_ndims(space);
    array.rank = rank >= 1 && rank <= 3 ? H5Sget_simple_extent_dims(space, array.shape, NULL) : 0;
    H5Sclose(space);
    free(path);
    return array;
}

// Every `stride`th of the first two axes, from `first` on the first.
static bool array_read(const Array *array, hsize_t first, const hsize_t count[3], hsize_t stride,
                       hid_t type, void *values) {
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
static bool read_block(const Array *array, SceneField *field, hsize_t first, const Array *ids,
                       size_t stride) {
    const hsize_t rows =
        array->shape[0] - first < BLOCK_ROWS ? array->shape[0] - first : BLOCK_ROWS;
    float *values = reallocate(NULL, rows * field->width, sizeof *values);
    int64_t *numbers = allocate(rows, sizeof *numbers);
    const bool ok =
        array_read(array, first, (hsize_t[]){rows, field->width, 1}, 1, H5T_NATIVE_FLOAT, values) &&
        (stride == 1 ||
         array_read(ids, first, (hsize_t[]){rows, 1, 1}, 1, H5T_NATIVE_INT64, numbers));
    for (size_t row = 0; ok && row < rows; row++) {
        for (size_t k = 0; ((size_t)numbers[row] & (stride - 1)) == 0 && k < field->width; k++) {
            LIST_PUSH(field->values, values[row * field->width + k]);
        }
    }
    free(values);
    free(numbers);
    return ok && (double)field_rows(field) <= MOST_ROWS;
}

static bool read_points(Scene *scene, hid_t file, const char *group) {
    const Array places = array_open(file, group, "position");
    H5Dclose(places.dataset);
    if (places.rank == 0) {
        return true;
    }
    ScenePart *part = scene_add_part(scene, group, places.shape[0]);
    const Array ids = array_open(file, group, "id");
    Names names = names_in(file, group);
    bool ok = part->stride == 1 || ids.rank == 1;
    for (size_t i = 0; ok && i < names.count; i++) {
        const Array array = array_open(file, group, names.items[i]);
        const bool fits =
            array.rank >= 1 && array.rank <= 2 && array.shape[1] >= 1 && array.shape[1] <= WIDEST;
        SceneField *field = fits ? part_add_field(part, names.items[i], array.shape[1]) : NULL;
        for (hsize_t first = 0; ok && field && first < array.shape[0]; first += BLOCK_ROWS) {
            ok = read_block(&array, field, first, &ids, part->stride);
        }
        H5Dclose(array.dataset);
    }
    names_release(&names);
    H5Dclose(ids.dataset);
    return ok;
}

static bool read_grid(Scene *scene, hid_t file, const char *group) {
    const Array arrays[] = {array_open(file, group, "rho"), array_open(file, group, "flux")};
    const hsize_t *shape = arrays[0].shape;
    bool ok = arrays[0].rank == 2 && arrays[1].rank == 3 && arrays[1].shape[2] == WIDEST &&
              shape[0] * shape[1] > 0;
    ScenePart *part = scene_add_part(scene, group, shape[0] * shape[1]);
    for (size_t i = 0; ok && i < COUNT_OF(arrays); i++) {
        part->stride = grid_stride(shape[1], shape[0]);
        part->ny = (shape[0] + part->stride - 1) / part->stride;
        part->nx = (shape[1] + part->stride - 1) / part->stride;
        SceneField *field = part_add_field(part, i ? "flux" : "rho", i ? WIDEST : 1);
        field->values.count = part->nx * part->ny * field->width;
        ok = array_read(&arrays[i], 0, (hsize_t[]){part->ny, part->nx, field->width}, part->stride,
                        H5T_NATIVE_FLOAT, LIST_RESERVE(field->values, field->values.count));
    }
    H5Dclose(arrays[0].dataset);
    H5Dclose(arrays[1].dataset);
    return ok;
}

static bool read_each(Scene *scene, hid_t file, const char *folder,
                      bool (*read)(Scene *, hid_t, const char *)) {
    Names names = names_in(file, folder);
    bool ok = true;
    for (size_t i = 0; ok && i < names.count; i++) {
        char *group = format_string("%s/%s", folder, names.items[i]);
        ok = read(scene, file, group);
        free(group);
    }
    names_release(&names);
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

bool scene_read(Scene *scene, const char *path, Error *error) {
    static const char *const sets[] = {"whales", "bubbles", "obstacles", "body"};
    *scene = (Scene){0};
    const hid_t file = hdf5_open_ours(path);
    double version = 0;
    bool ok = read_number(file, "format_version", &version) && version < 1e9 && version > 0;
    if (ok && !check_format_version(path, (int64_t)version, error)) {
        H5Fclose(file);
        return false;
    }
    ok = ok && read_number(file, "time", &scene->time) &&
         read_each(scene, file, "species", read_points) &&
         read_each(scene, file, "density", read_grid);
    for (size_t i = 0; ok && i < COUNT_OF(sets); i++) {
        ok = read_points(scene, file, sets[i]);
    }
    H5Fclose(file);
    return ok || FAIL_INPUT(error, "%s is damaged, or is no snapshot", path);
}
