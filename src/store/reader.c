#include "store/reader.h"

#include <fnmatch.h>
#include <stdlib.h>

#include "base/memory.h"
#include "store/checksum.h"
#include "store/files.h"
#include "store/hdf5_common.h"

enum { BATCH_BYTES = 1 << 22 };

struct Reader {
    const Team *team;
    char *path;
    hid_t handle;
    int64_t version, step;
    double time;
    char *fault; // the first dataset that could not be read
    LIST(Substitute) substitutes;
};

static void reader_refuse(Reader *reader, const char *group, const char *name) {
    if (!reader->fault) {
        reader->fault = format_string("%s/%s", group, name);
    }
}

bool reader_failed(const Reader *reader) {
    return reader->fault != NULL;
}

static bool read_attribute(hid_t owner, const char *name, hid_t type, void *value) {
    const hid_t attribute = H5Aopen(owner, name, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    const bool ok =
        H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return ok;
}

typedef struct {
    hid_t handle;
    int rank; // negative if it is missing or unfit
    hsize_t shape[3];
    size_t width;
} InputDataset;

static InputDataset open_dataset(const Reader *reader, const char *group, const char *name) {
    SCOPED char *path = format_string("%s/%s", group, name);
    InputDataset dataset = {H5Dopen2(reader->handle, path, H5P_DEFAULT), -1, {0, 1, 1}};
    const hid_t space = H5Dget_space(dataset.handle);
    const int rank = H5Sget_simple_extent_ndims(space);
    if (rank >= 1 && rank <= 3) {
        dataset.rank = H5Sget_simple_extent_dims(space, dataset.shape, NULL);
    }
    dataset.width = dataset.shape[1] * dataset.shape[2];
    H5Sclose(space);
    return dataset;
}

static bool read_rows(const InputDataset *dataset, hid_t type, size_t first, size_t count,
                      void *values) {
    const hsize_t shape[] = {count, dataset->shape[1], dataset->shape[2]};
    const hid_t in_memory = H5Screate_simple(dataset->rank, shape, NULL);
    const hid_t in_file = H5Dget_space(dataset->handle);
    const bool ok = count == 0 ||
                    (H5Sselect_hyperslab(in_file, H5S_SELECT_SET, (hsize_t[]){first, 0, 0}, NULL,
                                         shape, NULL) >= 0 &&
                     H5Dread(dataset->handle, type, in_memory, in_file, H5P_DEFAULT, values) >= 0);
    H5Sclose(in_file);
    H5Sclose(in_memory);
    return ok;
}

bool reader_has(const Reader *reader, const char *group, const char *name) {
    const InputDataset dataset = open_dataset(reader, group, name);
    H5Dclose(dataset.handle);
    return dataset.handle >= 0;
}

size_t reader_rows(Reader *reader, const char *group, const char *name) {
    const InputDataset dataset = open_dataset(reader, group, name);
    H5Dclose(dataset.handle);
    if (dataset.rank < 0) {
        reader_refuse(reader, group, name);
    }
    return dataset.shape[0];
}

void reader_supply(Reader *reader, Substitute substitute) {
    LIST_PUSH(reader->substitutes, substitute);
}

static const Substitute *substitute_for(const Reader *reader, Excerpt excerpt) {
    SCOPED char *path = format_string("%s/%s", excerpt.group, excerpt.name);
    const Substitute *found = NULL;
    for (size_t i = 0; !found && i < reader->substitutes.count; i++) {
        const Substitute *substitute = &reader->substitutes.items[i];
        if (fnmatch(substitute->pattern, path, 0) == 0 &&
            (substitute->outranks || !reader_has(reader, excerpt.group, excerpt.name))) {
            found = substitute;
        }
    }
    return found;
}

void reader_get(Reader *reader, Excerpt excerpt, void *values) {
    const Substitute *substitute = substitute_for(reader, excerpt);
    if (substitute && substitute->factor == 0) {
        INVARIANT(field_type_size(excerpt.type) == sizeof(double) && excerpt.width <= AXES);
        for (size_t i = 0; i < excerpt.count * excerpt.width; i++) {
            const double real = substitute->value.at[i % excerpt.width];
            const int64_t whole = excerpt.type == FIELD_INT64 ? (int64_t)real : 0;
            memcpy((char *)values + i * sizeof real,
                   excerpt.type == FIELD_INT64 ? (const void *)&whole : &real, sizeof real);
        }
        return;
    }
    const InputDataset dataset = open_dataset(reader, excerpt.group, excerpt.name);
    if (dataset.rank < 0 || dataset.width != excerpt.width ||
        !read_rows(&dataset, hdf5_type(excerpt.type), excerpt.first, excerpt.count, values)) {
        memset(values, 0, excerpt.count * excerpt.width * field_type_size(excerpt.type));
        reader_refuse(reader, excerpt.group, excerpt.name);
    }
    for (size_t i = 0; substitute && i < excerpt.count * excerpt.width; i++) {
        ((double *)values)[i] *= substitute->factor;
    }
    H5Dclose(dataset.handle);
}

// This rank's part of a dataset's checksum; rank 0 also subtracts the stored one. The sum over
// ranks is zero if the dataset is intact.
static uint64_t discrepancy(Reader *reader, const char *name) {
    const InputDataset dataset = open_dataset(reader, "", name);
    const hid_t stored = H5Dget_type(dataset.handle);
    const hid_t type = H5Tget_native_type(stored, H5T_DIR_DEFAULT);
    const size_t size = H5Tget_size(type);
    uint64_t expected = 0;
    bool ok = dataset.rank > 0 && dataset.width > 0 && (size == 1 || size == 4 || size == 8) &&
              read_attribute(dataset.handle, "checksum", H5T_NATIVE_UINT64, &expected);
    uint64_t sum = team_is_root(reader->team) ? 0 - expected : 0;
    if (ok) {
        const Portion share = team_share(reader->team, (int64_t)dataset.shape[0]);
        const size_t batch = BATCH_BYTES / (dataset.width * size) + 1;
        SCOPED void *values = reallocate(NULL, batch, dataset.width * size);
        for (size_t first = (size_t)share.first; ok && first < (size_t)share.end; first += batch) {
            const size_t count =
                (size_t)share.end - first < batch ? (size_t)share.end - first : batch;
            ok = read_rows(&dataset, type, first, count, values);
            sum += ok ? checksum_of(values, size, first * dataset.width, count * dataset.width) : 0;
        }
    }
    if (!ok) {
        reader_refuse(reader, "", name);
    }
    H5Tclose(type);
    H5Tclose(stored);
    H5Dclose(dataset.handle);
    return sum;
}

// Lists the datasets, a line each.
static herr_t list_dataset(hid_t group, const char *name, const H5L_info_t *link, void *names) {
    (void)link;
    const hid_t object = H5Oopen(group, name, H5P_DEFAULT);
    if (H5Iget_type(object) == H5I_DATASET) {
        text_add(names, "%s\n", name);
    }
    return H5Oclose(object);
}

// In any order but the native one, HDF5 1.10 crashes on a damaged group.
static void verify_all(Reader *reader) {
    SCOPED Text names = {0};
    if (team_is_root(reader->team) &&
        H5Lvisit(reader->handle, H5_INDEX_NAME, H5_ITER_NATIVE, list_dataset, &names) < 0) {
        reader_refuse(reader, "", "");
    }
    team_broadcast_text(reader->team, &names);
    FOR_WORDS(name, names.chars, "\n") {
        if (team_sum_modulo(reader->team, discrepancy(reader, name)) != 0) {
            reader_refuse(reader, "", name);
        }
    }
}

static bool open_file(Reader *reader, Error *error) {
    reader->handle = hdf5_open_to_read(reader->path);
    const bool versioned =
        read_attribute(reader->handle, "format_version", H5T_NATIVE_INT64, &reader->version);
    if (!check_format_version(reader->path, reader->version, error)) {
        return false;
    }
    return (versioned && read_attribute(reader->handle, "time", H5T_NATIVE_DOUBLE, &reader->time) &&
            read_attribute(reader->handle, "step", H5T_NATIVE_INT64, &reader->step)) ||
           FAIL_INPUT(error, "%s is damaged or cannot be read", reader->path);
}

static bool agree(const Reader *reader, Error *error) {
    return team_agree(reader->team,
                      !reader->fault ||
                          FAIL_INPUT(error, "%s is damaged at %s", reader->path, reader->fault),
                      error);
}

static void release(Reader *reader) {
    H5Fclose(reader->handle);
    free(reader->substitutes.items);
    free(reader->fault);
    free(reader->path);
    free(reader);
}

Reader *reader_open(const Team *team, const char *path, bool verify, ReadFault *fault,
                    Error *error) {
    Reader *reader = allocate(1, sizeof *reader);
    *reader = (Reader){team, copy_string(path)};
    const bool opened = team_agree(team, open_file(reader, error), error);
    *fault = team_reduce_one(team, REDUCE_MAX, reader->version) > FORMAT_VERSION ? READ_TOO_NEW
                                                                                 : READ_DAMAGED;
    if (opened && verify) {
        verify_all(reader);
    }
    if (!opened || !agree(reader, error)) {
        release(reader);
        return NULL;
    }
    return reader;
}

bool reader_close(Reader *reader, Error *error) {
    const bool ok = agree(reader, error);
    release(reader);
    return ok;
}

double reader_time(const Reader *reader) {
    return reader->time;
}

int64_t reader_version(const Reader *reader) {
    return reader->version;
}

int64_t reader_step(const Reader *reader) {
    return reader->step;
}
