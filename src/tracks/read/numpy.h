// NumPy's .npy and .npz files.
#pragma once

#include "base/memory.h"
#include "store/named_arrays.h"
#include "tracks/read/bytes.h"

// NumPy's .npy format, versions 1 to 3, for arrays of real numbers. A pickle is never read, since
// reading one runs it.
#define NPY_MAGIC "\x93NUMPY"

// Free the array's values even after a failure. The error has no place.
bool npy_parse(ByteSpan bytes, NumberArray *array, Error *error);

// Returns false. The error has no place.
bool refuse_pickle(Error *error);

// NumPy's .npz: a ZIP archive of .npy files, stored or deflated. Errors do not name the file.
#define ZIP_MAGIC "PK\3\4"

typedef struct {
    char *name; // without .npy
    ByteSpan packed;
    size_t size;
    unsigned long checksum;
    unsigned method;
} NpzMember;

// Zero-initialise; release with npz_release, even after a failure. It borrows from the file's
// bytes.
typedef LIST(NpzMember) NpzMembers;

bool npz_list(ByteSpan file, NpzMembers *members, Error *error);
void npz_release(NpzMembers *members);

// As named_arrays_get.
bool npz_get(const NpzMembers *members, const char *name, NumberArray *array, Error *error);
