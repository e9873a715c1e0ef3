#include "store/hdf5/writer.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "store/files/checksum.h"
#include "store/files/files.h"
#include "store/hdf5/hdf5_common.h"
#include "store/hdf5/reader.h"
#include "store/hdf5/shared_file.h"

// A share of a dataset is large if it fills this many stripes, of which only the first and the last
// have other writers. It is converted and written in batches, so output needs no memory per fish.
enum { LARGE_SHARE = 8, BATCH_BYTES = 1 << 22, ROWS_WORTH_THREADS = 4096 };

// The largest page that Linux has.
enum { EDGE_BYTES = 1 << 16 };

// Rows that are read back before the file is trusted.
typedef struct {
    char *group, *name;
    Excerpt excerpt;
    uint64_t checksum;
} Proof;

struct Writer {
    SharedFile file;
    bool checked, failed; // the second is on this rank
    LIST(Proof) proofs;
};

// A rank that has failed carries on with the collective calls, or the others would wait for ever.
static hid_t check(Writer *writer, hid_t result) {
    writer->failed |= result < 0;
    return result;
}

static bool agree(Writer *writer) {
    return shared_file_leave(&writer->file, !writer->failed);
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

Writer *writer_open(const Team *team, const char *path, bool checked, double time, int64_t step) {
    const hid_t creation = timeless(H5P_FILE_CREATE);
    const hid_t access = hdf5_plain_access();
    // Left to itself, each release of HDF5 would choose. Checksums of metadata came with 1.8.
    H5Pset_libver_bounds(access, checked ? H5F_LIBVER_V18 : H5F_LIBVER_EARLIEST, H5F_LIBVER_V18);
    H5Pset_est_link_info(creation, 16, 16); // so that the root group's header is in one piece
    H5Pset_sieve_buf_size(access, 0);       // which would read the file before each small write
    Writer *writer = allocate(1, sizeof *writer);
    *writer = (Writer){shared_file_create(team, path, creation, access), checked};
    H5Pclose(access);
    H5Pclose(creation);
    if (shared_file_enter(&writer->file)) {
        const hid_t root = writer->file.handle;
        const int64_t version = FORMAT_VERSION;
        add_attribute(writer, root, "format_version", H5T_NATIVE_INT64, &version);
        add_attribute(writer, root, "time", H5T_NATIVE_DOUBLE, &time);
        add_attribute(writer, root, "step", H5T_NATIVE_INT64, &step);
        agree(writer);
    }
    return writer;
}

// Creates the groups along a path, since those that HDF5 makes by itself carry time stamps.
static void create_groups(Writer *writer, char *path) {
    const hid_t creation = timeless(H5P_GROUP_CREATE);
    for (char *end = strchr(path, '/'); end; end = strchr(end + 1, '/')) {
        *end = '\0';
        if (H5Lexists(writer->file.handle, path, H5P_DEFAULT) <= 0) {
            H5Gclose(check(
                writer, H5Gcreate2(writer->file.handle, path, H5P_DEFAULT, creation, H5P_DEFAULT)));
        }
        *end = '/';
    }
    H5Pclose(creation);
}

// Its values will lie in one piece, which HDF5 does not fill first.
static hid_t create_dataset(Writer *writer, const Rows *rows, int64_t total) {
    const hsize_t shape[] = {(hsize_t)total, rows->shape[0], rows->shape[1]};
    const hid_t space = H5Screate_simple(1 + (shape[1] > 0) + (shape[2] > 0), shape, NULL);
    SCOPED char *path = format_string("%s/%s", rows->group, rows->name);
    const hid_t creation = timeless(H5P_DATASET_CREATE);
    create_groups(writer, path);
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    const hid_t dataset = check(writer, H5Dcreate2(writer->file.handle, path, hdf5_type(rows->type),
                                                   space, H5P_DEFAULT, creation, H5P_DEFAULT));
    add_string(writer, dataset, "units", rows->units);
    H5Pclose(creation);
    H5Sclose(space);
    return dataset;
}

// This rank's rows of a dataset.
typedef struct {
    const Rows *rows;
    hid_t dataset;
    size_t first, width, size; // its first row in the dataset; values in a row; bytes in a value
    char *buffer;
} Share;

static size_t rows_in(const Share *share, size_t bytes) {
    const size_t count = bytes / (share->width * share->size) + 1;
    return count < share->rows->rows ? count : share->rows->rows;
}

static const void *values_of(const Share *share, size_t first, size_t count) {
    const Rows *rows = share->rows;
    const size_t row_bytes = share->width * share->size;
    if (!rows->read) {
        INVARIANT(rows->values || count == 0);
        return count > 0 ? (const char *)rows->values + first * row_bytes : share->buffer;
    }
#pragma omp parallel for if (count >= ROWS_WORTH_THREADS)
    for (size_t i = 0; i < count; i++) {
        rows->read(rows->source, first + i, share->buffer + i * row_bytes);
    }
    return share->buffer;
}

static uint64_t sum_of(const Share *share, const void *values, size_t first, size_t count) {
    enum { PIECE = 1 << 14 };
    const size_t total = count * share->width;
    const size_t start = (share->first + first) * share->width;
    uint64_t sum = 0;
#pragma omp parallel for reduction(+ : sum) if (total > PIECE)
    for (size_t at = 0; at < total; at += PIECE) {
        sum += checksum_of((const char *)values + at * share->size, share->size, start + at,
                           total - at < PIECE ? total - at : PIECE);
    }
    return sum;
}

static void add_proof(Writer *writer, const Share *share, size_t first, size_t count,
                      uint64_t checksum) {
    if (count > 0 && team_size(writer->file.team) > 1) {
        char *group = copy_string(share->rows->group);
        char *name = copy_string(share->rows->name);
        const Excerpt excerpt = {group, name, share->rows->type, share->width, share->first + first,
                                 count};
        LIST_PUSH(writer->proofs, ((Proof){group, name, excerpt, checksum}));
    }
}

static void write_rows(Writer *writer, const Share *share, const void *values, size_t first,
                       size_t count, hid_t transfer) {
    const RowSpaces spaces = hdf5_select_rows(share->dataset, share->first + first, count);
    check(writer, H5Dwrite(share->dataset, hdf5_type(share->rows->type), spaces.in_memory,
                           spaces.in_file, transfer, values));
    hdf5_release_rows(spaces);
}

// Small shares go in one collective call, so MPI-IO joins them into whole stripes. Both this and
// the next return this rank's part of the checksum.
static uint64_t write_together(Writer *writer, Share *share) {
    const size_t count = share->rows->rows;
    share->buffer = reallocate(NULL, share->rows->read ? count : 0, share->width * share->size);
    const void *values = values_of(share, 0, count);
    const hid_t transfer = H5Pcreate(H5P_DATASET_XFER);
    H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
    write_rows(writer, share, values, 0, count, transfer);
    H5Pclose(transfer);
    const uint64_t checksum = sum_of(share, values, 0, count);
    add_proof(writer, share, 0, count, checksum);
    return checksum;
}

// HDF5 sees to it that such a write is whole, so only the ends need proof, where others write too.
static uint64_t write_alone(Writer *writer, Share *share) {
    const size_t total = share->rows->rows;
    const size_t row_bytes = share->width * share->size;
    const size_t batch = rows_in(share, BATCH_BYTES);
    share->buffer = reallocate(NULL, share->rows->read ? batch : 0, row_bytes);
    uint64_t checksum = 0;
    for (size_t done = 0; done < total && !writer->failed; done += batch) {
        const size_t count = total - done < batch ? total - done : batch;
        const void *values = values_of(share, done, count);
        write_rows(writer, share, values, done, count, H5P_DEFAULT);
        if (count * row_bytes >= BATCH_BYTES && !writer->failed) {
            shared_file_start_storing(&writer->file);
        }
        checksum += writer->checked ? sum_of(share, values, done, count) : 0;
    }
    const size_t edge = team_size(writer->file.team) > 1 ? rows_in(share, EDGE_BYTES) : 0;
    for (int end = 0; edge > 0 && end <= (edge < total); end++) {
        const size_t first = end ? total - edge : 0;
        add_proof(writer, share, first, edge,
                  sum_of(share, values_of(share, first, edge), first, edge));
    }
    return checksum;
}

int64_t writer_add(Writer *writer, const Rows *rows) {
    SharedFile *file = &writer->file;
    const int64_t total = team_reduce_one(file->team, REDUCE_SUM, (int64_t)rows->rows);
    const int64_t most = team_reduce_one(file->team, REDUCE_MAX, (int64_t)rows->rows);
    const size_t first = (size_t)team_sum_before(file->team, (int64_t)rows->rows);
    if (!shared_file_enter(file)) {
        return total;
    }
    Share share = {rows, create_dataset(writer, rows, total), first,
                   (rows->shape[0] ? rows->shape[0] : 1) * (rows->shape[1] ? rows->shape[1] : 1),
                   field_type_size(rows->type)};
    const bool is_small = (size_t)most * share.width * share.size < LARGE_SHARE * file->stripe;
    uint64_t checksum = (most < total && is_small ? write_together : write_alone)(writer, &share);
    free(share.buffer);
    if (agree(writer) && writer->checked) {
        checksum = team_sum_modulo(file->team, checksum);
        add_attribute(writer, share.dataset, "checksum", H5T_NATIVE_UINT64, &checksum);
    }
    check(writer, H5Dclose(share.dataset));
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

static bool holds(Reader *reader, const Proof *proof) {
    const Excerpt excerpt = proof->excerpt;
    const size_t size = field_type_size(excerpt.type);
    SCOPED void *values = reallocate(NULL, excerpt.count, excerpt.width * size);
    reader_get(reader, excerpt, values);
    return checksum_of(values, size, excerpt.first * excerpt.width,
                       excerpt.count * excerpt.width) == proof->checksum;
}

// MPI-IO can lose a failure in a collective write or at closing, and NFS clients whose locks do not
// reach each other can spoil a page that they share.
static bool read_back(const Writer *writer, Error *error) {
    const Draft *draft = &writer->file.draft;
    Reader *reader = reader_open(writer->file.team, draft->own_path, false, &(ReadFault){0}, error);
    bool ok = reader != NULL;
    for (size_t i = 0; ok && i < writer->proofs.count; i++) {
        ok = holds(reader, &writer->proofs.items[i]);
    }
    ok = reader && reader_close(reader, error) && ok;
    const int fault = ok ? 0 : draft_probe(draft->path);
    if (fault) {
        cannot_write(draft->path, fault, error);
    } else if (!ok) {
        error_set(error, STATUS_RUN_FAILED,
                  "cannot write %s: it does not read back as it was written", draft->path);
    }
    return team_agree(writer->file.team, ok, error);
}

bool writer_close(Writer *writer, const char *previous, Error *error) {
    SharedFile *file = &writer->file;
    const Team *team = file->team;
    if (shared_file_enter(file)) {
        agree(writer);
    }
    bool ok = (shared_file_close(file) || cannot_write(file->draft.path, file->fault, error)) &&
              (team_size(team) == 1 || read_back(writer, error));
    if (team_is_root(team)) {
        ok = ok && draft_rename(&file->draft, previous, error);
        if (!ok) {
            unlink(file->draft.own_path);
        }
    }
    shared_file_release(file);
    FOR_EACH(Proof, proof, writer->proofs) {
        free(proof->group);
        free(proof->name);
    }
    free(writer->proofs.items);
    free(writer);
    return team_agree(team, ok, error);
}
