#include "store/snapshot.h"

#include <errno.h>
#include <hdf5.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "store/files.h"
#include "store/xdmf.h"

// Points are converted and written in batches, so that output needs no memory per fish.
enum { BATCH_POINTS = 1 << 17 };

struct Snapshot {
    const Team *team;
    char *file, *path, *draft;
    double time;
    hid_t handle;
    Text grids;
    // A rank that fails carries on with the collective calls, or the others would wait for ever.
    bool failed;
    int reason; // errno at the first failure
};

// Where this rank's points go in a dataset.
typedef struct {
    int64_t first, total, batches;
} Share;

static hid_t check(Snapshot *snapshot, hid_t result) {
    if (result < 0 && !snapshot->failed) {
        snapshot->failed = true;
        snapshot->reason = errno;
    }
    errno = 0;
    return result;
}

static bool all_well(Snapshot *snapshot) {
    return team_reduce_one(snapshot->team, REDUCE_MAX, snapshot->failed) == 0;
}

static bool is_shared(const Snapshot *snapshot) {
    return team_size(snapshot->team) > 1;
}

static void add_attribute(Snapshot *snapshot, hid_t owner, const char *name, hid_t type,
                          const void *value) {
    const hid_t space = H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    check(snapshot, H5Awrite(attribute, type, value));
    H5Aclose(attribute);
    H5Sclose(space);
}

static void add_units(Snapshot *snapshot, hid_t dataset, const char *units) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, strlen(units) + 1);
    add_attribute(snapshot, dataset, "units", type, units);
    H5Tclose(type);
}

// Creation properties without time stamps, which would make equal runs' files differ.
static hid_t timeless(hid_t property_class) {
    const hid_t properties = H5Pcreate(property_class);
    H5Pset_obj_track_times(properties, false);
    return properties;
}

static hid_t create_file(const Snapshot *snapshot) {
    const hid_t creation = timeless(H5P_FILE_CREATE);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    if (is_shared(snapshot)) {
        H5Pset_fapl_mpio(access, team_communicator(snapshot->team), MPI_INFO_NULL);
    }
    const hid_t file = H5Fcreate(snapshot->draft, H5F_ACC_TRUNC, creation, access);
    H5Pclose(access);
    H5Pclose(creation);
    return file;
}

Snapshot *snapshot_begin(const Team *team, const char *folder, const char *file, double time,
                         int64_t step) {
    Snapshot *snapshot = allocate(1, sizeof *snapshot);
    *snapshot = (Snapshot){.team = team,
                           .file = copy_string(file),
                           .path = format_string("%s/%s", folder, file),
                           .draft = format_string("%s/%s" DRAFT_SUFFIX, folder, file),
                           .time = time};
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    errno = 0;
    snapshot->handle = check(snapshot, create_file(snapshot));
    if (all_well(snapshot)) {
        const int64_t version = FORMAT_VERSION;
        add_attribute(snapshot, snapshot->handle, "format_version", H5T_NATIVE_INT64, &version);
        add_attribute(snapshot, snapshot->handle, "time", H5T_NATIVE_DOUBLE, &time);
        add_attribute(snapshot, snapshot->handle, "step", H5T_NATIVE_INT64, &step);
    }
    return snapshot;
}

static hid_t hdf5_type(FieldType type) {
    if (type == FIELD_INT64) {
        return H5T_NATIVE_INT64;
    }
    return type == FIELD_FLOAT32 ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
}

// A dataset that ranks fill by ranges of its first dimension.
typedef struct {
    hid_t handle, type;
    int rank;
    hsize_t shape[3];
} Dataset;

static void create_dataset(Snapshot *snapshot, Dataset *dataset, const char *group,
                           const char *name, const char *units) {
    char *path = format_string("%s/%s", group, name);
    const hid_t space = H5Screate_simple(dataset->rank, dataset->shape, NULL);
    const hid_t link = H5Pcreate(H5P_LINK_CREATE);
    const hid_t creation = timeless(H5P_DATASET_CREATE);
    H5Pset_create_intermediate_group(link, true);
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY); // as parallel HDF5 does regardless
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    dataset->handle = check(snapshot, H5Dcreate2(snapshot->handle, path, dataset->type, space, link,
                                                 creation, H5P_DEFAULT));
    add_units(snapshot, dataset->handle, units);
    H5Pclose(creation);
    H5Pclose(link);
    H5Sclose(space);
    free(path);
}

static void write_range(Snapshot *snapshot, const Dataset *dataset, size_t first, size_t count,
                        const void *values) {
    const hsize_t shape[] = {count, dataset->shape[1], dataset->shape[2]};
    const hid_t in_memory = H5Screate_simple(dataset->rank, shape, NULL);
    const hid_t in_file = H5Dget_space(dataset->handle);
    const hid_t transfer = H5Pcreate(H5P_DATASET_XFER);
    if (count > 0) {
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, (hsize_t[]){first, 0, 0}, NULL, shape, NULL);
    } else {
        H5Sselect_none(in_file);
        H5Sselect_none(in_memory);
    }
    if (is_shared(snapshot)) {
        H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
    }
    check(snapshot, H5Dwrite(dataset->handle, dataset->type, in_memory, in_file, transfer, values));
    H5Pclose(transfer);
    H5Sclose(in_file);
    H5Sclose(in_memory);
}

static void add_field(Snapshot *snapshot, const Points *points, const Field *field, Share share) {
    Dataset dataset = {.type = hdf5_type(field->type),
                       .rank = field->components > 1 ? 2 : 1,
                       .shape = {(hsize_t)share.total, field->components}};
    create_dataset(snapshot, &dataset, points->group, field->name, field->units);
    const size_t point_size = field->components * field_type_size(field->type);
    char *values = reallocate(NULL, BATCH_POINTS, point_size);
    size_t done = 0;
    for (int64_t batch = 0; batch < share.batches; batch++) {
        const size_t left = points->local_count - done;
        const size_t count = left < BATCH_POINTS ? left : BATCH_POINTS;
        for (size_t i = 0; i < count; i++) {
            field->read(points->source, done + i, values + i * point_size);
        }
        write_range(snapshot, &dataset, (size_t)share.first + done, count, values);
        done += count;
    }
    free(values);
    check(snapshot, H5Dclose(dataset.handle));
}

void snapshot_add_mesh(Snapshot *snapshot, const MeshField *fields, size_t count, size_t shown) {
    for (const MeshField *field = fields; field < fields + count && all_well(snapshot); field++) {
        Dataset dataset = {.type = H5T_NATIVE_DOUBLE,
                           .rank = field->depth ? 3 : 2,
                           .shape = {field->ny, field->nx, field->depth}};
        create_dataset(snapshot, &dataset, field->group, field->name, field->units);
        write_range(snapshot, &dataset, field->first_row, field->rows, field->values);
        check(snapshot, H5Dclose(dataset.handle));
    }
    xdmf_describe_mesh(fields, shown, snapshot->file, &snapshot->grids);
}

void snapshot_add_points(Snapshot *snapshot, const Points *points) {
    const Team *team = snapshot->team;
    const int64_t count = (int64_t)points->local_count;
    Share share;
    share.first = team_sum_before(team, count);
    share.total = team_reduce_one(team, REDUCE_SUM, count);
    share.batches = team_reduce_one(team, REDUCE_MAX, (count + BATCH_POINTS - 1) / BATCH_POINTS);
    for (size_t i = 0; i < points->field_count && all_well(snapshot); i++) {
        add_field(snapshot, points, &points->fields[i], share);
    }
    xdmf_describe_points(points, share.total, snapshot->file, &snapshot->grids);
}

// MPI leaves all sorts of things in errno, so only a likely reason is passed on.
static bool explain_failure(const Snapshot *snapshot, Error *error) {
    const int reason = snapshot->reason;
    const bool likely = reason == ENOSPC || reason == EDQUOT || reason == EFBIG || reason == EACCES;
    return FAIL_RUN(error, "cannot write %s: %s; check the folder, the free space and your quota",
                    snapshot->path, likely ? strerror(reason) : "HDF5 failed");
}

static bool publish(const Snapshot *snapshot, const char *series, Error *error) {
    return file_publish(snapshot->path, error) &&
           xdmf_add_time(series, snapshot->time, &snapshot->grids, error);
}

bool snapshot_finish(Snapshot *snapshot, const char *series, Error *error) {
    const Team *team = snapshot->team;
    if (snapshot->handle >= 0) {
        check(snapshot, H5Fclose(snapshot->handle));
    }
    bool ok = !snapshot->failed || explain_failure(snapshot, error);
    ok = team_agree(team, ok, error) &&
         team_agree(team, !team_is_root(team) || publish(snapshot, series, error), error);
    if (!ok && team_is_root(team)) {
        unlink(snapshot->draft);
    }
    text_release(&snapshot->grids);
    free(snapshot->draft);
    free(snapshot->path);
    free(snapshot->file);
    free(snapshot);
    return ok;
}
