// Rank 0 alone calls HDF5, which lays the file out and leaves room for each dataset. The ranks then
// fill that room themselves.
#include "store/writer.h"

#include <errno.h>
#include <stdlib.h>

#include "base/memory.h"
#include "store/checksum.h"
#include "store/files.h"
#include "store/hdf5_common.h"
#include "store/shared_file.h"

// Rows are converted and written in batches, so that output needs no memory per fish.
enum { BATCH_BYTES = 1 << 22, ROWS_WORTH_THREADS = 4096 };

struct Writer {
    const Team *team;
    SharedFile *file;
    Draft *layout; // on rank 0: the draft, which also holds the fault of a call to HDF5
    hid_t handle;
    bool checked;
};

static hid_t check(const Writer *writer, hid_t result) {
    if (result < 0 && !writer->layout->fault) {
        writer->layout->fault = errno ? errno : EIO;
    }
    errno = 0;
    return result;
}

// A rank that has failed carries on with the collective calls, or the others would wait for ever.
static bool lays_out(const Writer *writer) {
    return writer->layout && !writer->layout->fault;
}

static void add_attribute(Writer *writer, hid_t owner, const char *name, hid_t type,
                          const void *value) {
    const hid_t space = H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    check(writer, H5Awrite(attribute, type, value));
    H5Aclose(attribute);
    H5Sclose(space);
}

static void add_string(Writer *writer, hid_t owner, const char *name, const char *text) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, strlen(text) + 1);
    add_attribute(writer, owner, name, type, text);
    H5Tclose(type);
}

// Creation properties without time stamps, which would make equal runs' files differ.
static hid_t timeless(hid_t property_class) {
    const hid_t properties = H5Pcreate(property_class);
    H5Pset_obj_track_times(properties, false);
    if (property_class != H5P_DATASET_CREATE) {
        // A large group's index would only add metadata for a reader to seek through.
        H5Pset_link_phase_change(properties, 1024, 1000);
    }
    return properties;
}

static hid_t create_file(const Writer *writer) {
    const hid_t creation = timeless(H5P_FILE_CREATE);
    const hid_t access = hdf5_without_lock();
    if (writer->checked) { // the oldest format whose metadata has checksums
        H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    }
    const hid_t file = H5Fcreate(writer->layout->own_path, H5F_ACC_TRUNC, creation, access);
    H5Pclose(access);
    H5Pclose(creation);
    return file;
}

Writer *writer_open(const Team *team, const char *path, bool checked, double time, int64_t step) {
    Writer *writer = allocate(1, sizeof *writer);
    *writer = (Writer){team, shared_file_begin(team, path), NULL, H5I_INVALID_HID, checked};
    writer->layout = team_is_root(team) ? shared_file_draft(writer->file) : NULL;
    if (lays_out(writer)) {
        H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
        errno = 0;
        writer->handle = check(writer, create_file(writer));
        const int64_t version = FORMAT_VERSION;
        add_attribute(writer, writer->handle, "format_version", H5T_NATIVE_INT64, &version);
        add_attribute(writer, writer->handle, "time", H5T_NATIVE_DOUBLE, &time);
        add_attribute(writer, writer->handle, "step", H5T_NATIVE_INT64, &step);
    }
    return writer;
}

// Creates the groups along a path, since those that HDF5 makes by itself carry time stamps.
static void create_groups(Writer *writer, char *path) {
    const hid_t creation = timeless(H5P_GROUP_CREATE);
    for (char *end = strchr(path, '/'); end; end = strchr(end + 1, '/')) {
        *end = '\0';
        if (H5Lexists(writer->handle, path, H5P_DEFAULT) <= 0) {
            H5Gclose(check(writer,
                           H5Gcreate2(writer->handle, path, H5P_DEFAULT, creation, H5P_DEFAULT)));
        }
        *end = '/';
    }
    H5Pclose(creation);
}

// Its values will lie in one piece, in this machine's byte order, and HDF5 will not touch them.
static hid_t create_dataset(Writer *writer, const Rows *rows, int64_t total) {
    const hsize_t shape[] = {(hsize_t)total, rows->shape[0], rows->shape[1]};
    const hid_t space = H5Screate_simple(1 + (shape[1] > 0) + (shape[2] > 0), shape, NULL);
    SCOPED char *path = format_string("%s/%s", rows->group, rows->name);
    const hid_t creation = timeless(H5P_DATASET_CREATE);
    create_groups(writer, path);
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    const hid_t dataset = check(writer, H5Dcreate2(writer->handle, path, hdf5_type(rows->type),
                                                   space, H5P_DEFAULT, creation, H5P_DEFAULT));
    add_string(writer, dataset, "units", rows->units);
    H5Pclose(creation);
    H5Sclose(space);
    return dataset;
}

// Where in the file the values of a dataset begin; 0 if it has no room for any.
static int64_t offset_of(const Writer *writer, hid_t dataset) {
    const haddr_t address = lays_out(writer) ? H5Dget_offset(dataset) : HADDR_UNDEF;
    int64_t offset = address == HADDR_UNDEF ? 0 : (int64_t)address;
    team_broadcast(writer->team, &offset, sizeof offset);
    return offset;
}

// Returns this rank's part of the checksum.
static uint64_t write_rows(Writer *writer, const Rows *rows, int64_t offset, int64_t total) {
    const size_t width =
        (rows->shape[0] ? rows->shape[0] : 1) * (rows->shape[1] ? rows->shape[1] : 1);
    const size_t size = field_type_size(rows->type);
    const int64_t row_bytes = (int64_t)(width * size);
    const int64_t first = team_sum_before(writer->team, (int64_t)rows->rows);
    const int64_t start = offset + first * row_bytes;
    shared_file_begin_array(writer->file, (ByteRange){offset, offset + total * row_bytes},
                            (ByteRange){start, start + (int64_t)rows->rows * row_bytes});
    const size_t batch = BATCH_BYTES / (width * size) + 1;
    SCOPED char *buffer = reallocate(NULL, rows->rows < batch ? rows->rows : batch, width * size);
    INVARIANT(rows->read || rows->values || rows->rows == 0);
    uint64_t checksum = 0;
    for (size_t done = 0; done < rows->rows; done += batch) {
        const size_t count = rows->rows - done < batch ? rows->rows - done : batch;
        const size_t to_read = rows->read ? count : 0;
#pragma omp parallel for if (to_read >= ROWS_WORTH_THREADS)
        for (size_t i = 0; i < to_read; i++) {
            rows->read(rows->source, done + i, buffer + i * width * size);
        }
        const char *values = rows->read ? buffer : (const char *)rows->values + done * width * size;
        shared_file_add(writer->file, values, count * width * size);
        if (writer->checked) {
            checksum += checksum_of(values, size, ((size_t)first + done) * width, count * width);
        }
    }
    shared_file_end_array(writer->file);
    return checksum;
}

int64_t writer_add(Writer *writer, const Rows *rows) {
    const int64_t total = team_reduce_one(writer->team, REDUCE_SUM, (int64_t)rows->rows);
    const hid_t dataset = lays_out(writer) ? create_dataset(writer, rows, total) : H5I_INVALID_HID;
    const int64_t offset = offset_of(writer, dataset);
    INVARIANT(offset > 0 || total == 0 || !lays_out(writer));
    uint64_t checksum = offset > 0 ? write_rows(writer, rows, offset, total) : 0;
    checksum = writer->checked ? team_sum_modulo(writer->team, checksum) : 0;
    if (dataset >= 0) {
        if (writer->checked) {
            add_attribute(writer, dataset, "checksum", H5T_NATIVE_UINT64, &checksum);
        }
        check(writer, H5Dclose(dataset));
    }
    return total;
}

Rows rows_of_field(const Points *points, const Field *field) {
    return (Rows){points->group,
                  field->name,
                  field->units,
                  field->type,
                  {field->components > 1 ? field->components : 0},
                  points->local_count,
                  NULL,
                  field->read,
                  field_source(field, points)};
}

int64_t writer_add_points(Writer *writer, const Points *points) {
    int64_t total = 0;
    for (size_t i = 0; i < points->field_count; i++) {
        const Rows rows = rows_of_field(points, &points->fields[i]);
        total = writer_add(writer, &rows);
    }
    return total;
}

bool writer_close(Writer *writer, const char *previous, Error *error) {
    if (writer->handle >= 0) {
        check(writer, H5Fclose(writer->handle));
    }
    const bool ok = shared_file_publish(writer->file, previous, error);
    free(writer);
    return ok;
}
