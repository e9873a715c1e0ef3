// HDF5's name for each type of field.
#pragma once

#include <hdf5.h>

#include "store/points.h"

static inline hid_t hdf5_type(FieldType type) {
    const hid_t types[] = {[FIELD_INT64] = H5T_NATIVE_INT64,
                           [FIELD_FLOAT32] = H5T_NATIVE_FLOAT,
                           [FIELD_FLOAT64] = H5T_NATIVE_DOUBLE,
                           [FIELD_UINT32] = H5T_NATIVE_UINT32,
                           [FIELD_BYTE] = H5T_NATIVE_UINT8};
    return types[type];
}
