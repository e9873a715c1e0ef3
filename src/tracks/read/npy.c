#include "tracks/read/numpy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_HEADER = 1 << 16 };

typedef struct {
    char kind; // f, i, u or b
    size_t size;
    bool is_big_endian, is_fortran;
} NpyType;

bool refuse_pickle(Error *error) {
    return FAIL_INPUT(error,
                      "it holds pickled Python objects, which are never read, since they can run "
                      "any code. From idtracker.ai, import trajectories.h5 or trajectories.csv; "
                      "from DeepLabCut, its CSV; or save the bare array with numpy.save");
}

static bool refuse_damage(Error *error) {
    return FAIL_INPUT(error, "it is damaged or cut off, or is no NumPy array; save it again");
}

// Where the value of a key of the header's dictionary begins, or "".
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

static bool read_type(const char *header, NpyType *type, Error *error) {
    const char *text = value_of(header, "descr");
    if (strlen(text) < 4) {
        return refuse_damage(error);
    }
    if (*text != '[' && text[2] == 'O') {
        return refuse_pickle(error);
    }
    *type = (NpyType){text[2], strtoul(text + 3, NULL, 10), text[1] == '>',
                      *value_of(header, "fortran_order") == 'T'};
    const size_t size = type->size;
    const bool is_sized = size == 2 || size == 4 || size == 8 || (size == 1 && type->kind != 'f');
    return (*text != '[' && strchr("fiub", type->kind) && is_sized) ||
           FAIL_INPUT(error, "it does not hold plain real numbers; save it as float64");
}

static bool read_shape(const char *header, NumberArray *array, Error *error) {
    const char *at = value_of(header, "shape");
    if (*at != '(') {
        return refuse_damage(error);
    }
    for (at++; *at >= '0' && *at <= '9'; at += strspn(at, "L, ")) {
        if (array->rank == MAX_ARRAY_RANK) {
            return FAIL_INPUT(error, "it has more than %d axes; save (frames, animals, 2 or 3)",
                              MAX_ARRAY_RANK);
        }
        char *end = NULL;
        array->shape[array->rank++] = strtoull(at, &end, 10);
        at = end;
    }
    return *at == ')' ? number_array_count(array, error) : refuse_damage(error);
}

static double half_precision(uint64_t bits) {
    const int exponent = (int)(bits >> 10 & 31);
    const double fraction = (double)(bits & 1023);
    const double size = exponent == 31 ? (double)NAN
                        : exponent > 0 ? ldexp(1024 + fraction, exponent - 25)
                                       : ldexp(fraction, -24);
    return bits >> 15 ? -size : size;
}

static double value_at(const unsigned char *at, const NpyType *type) {
    const unsigned spare_bits = (unsigned)(64 - 8 * type->size);
    uint64_t bits = little_endian(at, type->size);
    bits = type->is_big_endian ? __builtin_bswap64(bits) >> spare_bits : bits;
    if (type->kind != 'f') {
        return type->kind == 'i' ? (double)((int64_t)(bits << spare_bits) >> spare_bits)
                                 : (double)bits;
    }
    double wide = 0;
    float narrow = 0;
    memcpy(&wide, &bits, sizeof wide);
    memcpy(&narrow, &(uint32_t){(uint32_t)bits}, sizeof narrow);
    return type->size == 8 ? wide : type->size == 4 ? (double)narrow : half_precision(bits);
}

// Where a value lies in Fortran's order, given its place in C's.
static size_t fortran_index(const NumberArray *array, size_t index) {
    size_t place = 0;
    for (int axis = array->rank; axis-- > 0;) {
        place = place * array->shape[axis] + index % array->shape[axis];
        index /= array->shape[axis];
    }
    return place;
}

bool npy_parse(ByteSpan bytes, NumberArray *array, Error *error) {
    enum { VERSION = sizeof NPY_MAGIC - 1, LENGTH = VERSION + 2 };
    *array = (NumberArray){0};
    if (!bytes_hold(bytes, LENGTH, 4) || memcmp(bytes.at, NPY_MAGIC, VERSION) != 0) {
        return refuse_damage(error);
    }
    const size_t start = LENGTH + (bytes.at[VERSION] == 1 ? 2 : 4);
    const size_t length = little_endian(bytes.at + LENGTH, start - LENGTH);
    if (length > LONGEST_HEADER || !bytes_hold(bytes, start, length)) {
        return refuse_damage(error);
    }
    SCOPED char *header = allocate(length + 1, 1);
    memcpy(header, bytes.at + start, length);
    NpyType type = {0};
    const bool ok =
        read_type(header, &type, error) && read_shape(header, array, error) &&
        (bytes_hold(bytes, start + length, array->count * type.size) || refuse_damage(error));
    array->values = ok ? allocate(array->count, sizeof *array->values) : NULL;
    for (size_t i = 0; ok && i < array->count; i++) {
        const size_t place = type.is_fortran ? fortran_index(array, i) : i;
        array->values[i] = value_at(bytes.at + start + length + place * type.size, &type);
    }
    return ok;
}
