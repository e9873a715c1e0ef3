// What the readers and the writer of HDF5 share.
#pragma once

#include <hdf5.h>

#include "store/files/points.h"

static inline hid_t hdf5_type(FieldType type) {
    const hid_t types[] = {[FIELD_INT64] = H5T_NATIVE_INT64,
                           [FIELD_FLOAT32] = H5T_NATIVE_FLOAT,
                           [FIELD_FLOAT64] = H5T_NATIVE_DOUBLE,
                           [FIELD_UINT32] = H5T_NATIVE_UINT32,
                           [FIELD_BYTE] = H5T_NATIVE_UINT8};
    return types[type];
}

// Access properties that take no lock: on many Lustre and NFS mounts HDF5's attempt at one would
// fail the whole call. A file of ours is written aside and renamed, so it needs none. The driver is
// set, or HDF5_DRIVER would choose it.
static inline hid_t hdf5_plain_access(void) {
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_sec2(access);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERSION_GE(1, 10, 7))
    H5Pset_file_locking(access, false, true);
#endif
    return access;
}

static inline hid_t hdf5_open_to_read(const char *path) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = hdf5_plain_access();
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    return file;
}

typedef struct {
    hid_t in_memory, in_file;
} RowSpaces;

// Some rows of a dataset of one to three dimensions. If it lacks them, a transfer fails.
static inline RowSpaces hdf5_select_rows(hid_t dataset, size_t first, size_t count) {
    hsize_t shape[3];
    const hid_t in_file = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(in_file, shape, NULL);
    shape[0] = count;
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, (hsize_t[]){first, 0, 0}, NULL, shape, NULL);
    return (RowSpaces){H5Screate_simple(rank, shape, NULL), in_file};
}

static inline void hdf5_release_rows(RowSpaces spaces) {
    H5Sclose(spaces.in_file);
    H5Sclose(spaces.in_memory);
}
