#include "store/hdf5/array_file.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"
#include "store/files/files.h"
#include "store/files/lock.h"
#include "store/hdf5/hdf5_common.h"

struct ArrayFile {
    char *name; // for messages
    hid_t file, dataset;
    int rank;
    hsize_t shape[3];
};

// A file that the user made need not have a version.
static bool check_version(hid_t file, const char *path, Error *error) {
    int64_t version = FORMAT_VERSION;
    const hid_t attribute = H5Aopen(file, "format_version", H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    if (H5Sget_simple_extent_npoints(space) == 1) {
        H5Aread(attribute, H5T_NATIVE_INT64, &version);
    }
    H5Sclose(space);
    H5Aclose(attribute);
    return check_format_version(path, version, error);
}

static bool read_shape(ArrayFile *file, Error *error) {
    const hid_t space = H5Dget_space(file->dataset);
    const hid_t type = H5Dget_type(file->dataset);
    const int rank = H5Sget_simple_extent_ndims(space);
    const bool filled = H5Sget_simple_extent_npoints(space) > 0;
    const bool numeric = H5Tget_class(type) == H5T_FLOAT || H5Tget_class(type) == H5T_INTEGER;
    if (rank == file->rank) {
        H5Sget_simple_extent_dims(space, file->shape, NULL);
    }
    H5Tclose(type);
    H5Sclose(space);
    if (rank != file->rank || !filled || (rank == 2 && file->shape[1] != 3)) {
        return FAIL_INPUT(error, "%s has the wrong shape (%d dimensions%s); it needs %s",
                          file->name, rank, filled ? "" : ", empty",
                          file->rank == 3   ? "(y, x, heading)"
                          : file->rank == 2 ? "(animals, 3)"
                                            : "(animals)");
    }
    return numeric ||
           FAIL_INPUT(error, "%s does not hold real numbers; store it as float64", file->name);
}

static bool open_dataset(ArrayFile *file, const char *path, const char *dataset, Error *error) {
    if (access(path, R_OK) != 0) {
        return FAIL_INPUT(error, "cannot read %s: %s", path, strerror(errno));
    }
    file->file = file_is_locked(path) ? H5I_INVALID_HID : hdf5_open_to_read(path);
    if (file->file < 0) {
        return FAIL_INPUT(error,
                          "%s is not a whole HDF5 file, or is open for writing elsewhere; "
                          "name a snapshot",
                          path);
    }
    if (!check_version(file->file, path, error)) {
        return false;
    }
    file->dataset = H5Dopen2(file->file, dataset, H5P_DEFAULT);
    return file->dataset >= 0 ||
           FAIL_INPUT(error, "%s has no dataset %s; `h5ls -r` lists what it has", path, dataset);
}

static ArrayFile *open_array(const char *path, const char *dataset, int rank, Error *error) {
    ArrayFile *file = allocate(1, sizeof *file);
    *file = (ArrayFile){
        format_string("%s:%s", path, dataset), H5I_INVALID_HID, H5I_INVALID_HID, rank, {1, 1, 1}};
    if (!open_dataset(file, path, dataset, error) || !read_shape(file, error)) {
        array_file_close(file);
        return NULL;
    }
    return file;
}

// H5Fis_hdf5 would take its driver from HDF5_DRIVER, in the releases that read that.
static bool is_hdf5(const char *path) {
#if H5_VERSION_GE(1, 12, 0)
    const hid_t access = hdf5_plain_access();
    const bool found = H5Fis_accessible(path, access) > 0;
    H5Pclose(access);
    return found;
#else
    return H5Fis_hdf5(path) > 0;
#endif
}

bool is_array_file(const char *path) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    return is_hdf5(path);
}

bool array_file_has(const char *path, const char *dataset) {
    ArrayFile *file = allocate(1, sizeof *file);
    *file = (ArrayFile){NULL, H5I_INVALID_HID, H5I_INVALID_HID};
    const bool has = open_dataset(file, path, dataset, &(Error){0});
    array_file_close(file);
    return has;
}

ArrayFile *array_file_open_density(const char *path, const char *name, size_t shape[3],
                                   Error *error) {
    SCOPED char *dataset = format_string("/density/%s/u", name);
    ArrayFile *file = open_array(path, dataset, 3, error);
    for (int axis = 0; file && axis < 3; axis++) {
        shape[axis] = file->shape[axis];
    }
    if (file &&
        (shape[0] > MAX_FILE_CELLS || shape[1] > MAX_FILE_CELLS || shape[2] > MAX_FILE_HEADINGS)) {
        error_set(error, STATUS_BAD_INPUT,
                  "%s passes the limit of %d x %d x %d points; thin it out", path, MAX_FILE_CELLS,
                  MAX_FILE_CELLS, MAX_FILE_HEADINGS);
        array_file_close(file);
        return NULL;
    }
    return file;
}

ArrayFile *array_file_open_vectors(const char *path, const char *dataset, size_t *count,
                                   Error *error) {
    ArrayFile *file = open_array(path, dataset, 2, error);
    *count = file ? file->shape[0] : 0;
    return file;
}

ArrayFile *array_file_open_values(const char *path, const char *dataset, size_t *count,
                                  Error *error) {
    ArrayFile *file = open_array(path, dataset, 1, error);
    *count = file ? file->shape[0] : 0;
    return file;
}

void array_file_close(ArrayFile *file) {
    if (file) {
        H5Dclose(file->dataset);
        H5Fclose(file->file);
        free(file->name);
        free(file);
    }
}

bool array_file_read(ArrayFile *file, size_t first_row, size_t rows, double *values, Error *error) {
    const hsize_t shape[] = {rows, file->shape[1], file->shape[2]};
    const hid_t in_memory = H5Screate_simple(file->rank, shape, NULL);
    const hid_t in_file = H5Dget_space(file->dataset);
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, (hsize_t[]){first_row, 0, 0}, NULL, shape, NULL);
    const herr_t status =
        H5Dread(file->dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values);
    H5Sclose(in_file);
    H5Sclose(in_memory);
    if (status < 0) {
        return FAIL_INPUT(error, "cannot read %s; the file is damaged, so make it again",
                          file->name);
    }
    const size_t row_size = shape[1] * shape[2];
    for (size_t i = 0; i < rows * row_size; i++) {
        if (!isfinite(values[i])) {
            return FAIL_INPUT(error, "%s is not finite at [%zu, %zu, %zu]; mend that value",
                              file->name, first_row + i / row_size,
                              (size_t)(i % row_size / shape[2]), (size_t)(i % shape[2]));
        }
    }
    return true;
}
