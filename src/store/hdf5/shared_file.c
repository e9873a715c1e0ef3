#include "store/hdf5/shared_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "parallel/mpi_io.h"
#include "store/hdf5/hdf5_common.h"

// ROMIO takes what comes before a colon for the name of a file system, and Open MPI 4 overruns a
// buffer of 256 bytes with a path and a suffix.
enum { LONGEST_PATH = 200 };

static bool suits_mpi(const char *path) {
    return strlen(path) <= LONGEST_PATH && !strchr(path, ':');
}

bool shared_file_enter(SharedFile *file) {
    if (!file->fault) {
        watchdog_watch(file->watchdog, 0, false);
    }
    return !file->fault;
}

// The value of errno that this rank has met, or 0; with CERTAIN added unless it is a guess.
enum { CERTAIN = 1 << 16 };
static int own_fault(const SharedFile *file, bool ok) {
    // Open MPI leaves EBADF behind as it tidies up after a file that it could not open.
    const int guess = ok ? 0 : errno && errno != EBADF ? errno : EIO;
    const bool writes = file->draft.own_path != NULL;
    int fault = writes || !ok ? watchdog_evidence(file->watchdog) : 0;
    if (guess && !fault && writes && !file->fault) {
        fault = draft_probe(file->draft.path);
    }
    return fault ? CERTAIN + fault : guess;
}

// A rank may fail only because another did, so one that is certain of the cause names it.
bool shared_file_leave(SharedFile *file, bool ok) {
    const int own = own_fault(file, ok);
    watchdog_watch(file->watchdog, own % CERTAIN, own >= CERTAIN);
    const int64_t fault = team_reduce_one(file->team, REDUCE_MAX, own);
    watchdog_rest(file->watchdog);
    file->fault = file->fault ? file->fault : (int)(fault % CERTAIN);
    return !file->fault;
}

// Rank 0 writes all the metadata, which lies in small pieces that share stripes.
static void use_mpi_io(hid_t access, const Team *team, const IoHints *hints) {
    H5AC_cache_config_t cache = {.version = H5AC__CURR_CACHE_CONFIG_VERSION};
    H5Pget_mdc_config(access, &cache);
    cache.metadata_write_strategy = H5AC_METADATA_WRITE_STRATEGY__PROCESS_0_ONLY;
    H5Pset_mdc_config(access, &cache);
    H5Pset_all_coll_metadata_ops(access, true);
    H5Pset_fapl_mpio(access, team_communicator(team), hints->info);
}

// A path that does not suit MPI-IO is reached through its open folder. The caller frees the result
// and closes `folder`.
static char *path_for_mpi(const char *path, int *folder) {
    const char *name = name_in(path);
    SCOPED char *folder_path = format_string("%.*s.", (int)(name - path), path);
    *folder = suits_mpi(path) ? -1 : open(folder_path, O_PATH | O_CLOEXEC);
    return suits_mpi(path) ? copy_string(path)
                           : format_string("/proc/self/fd/%d/%s", *folder, name);
}

static const MPI_File *mpi_file_of(const SharedFile *file) {
    void *mpi_file = NULL;
    INVARIANT(H5Fget_vfd_handle(file->handle, H5P_DEFAULT, &mpi_file) >= 0);
    return mpi_file;
}

// Creates the draft if there is one, and otherwise opens the file to read.
static void begin(SharedFile *file, bool together, hid_t creation, hid_t access) {
    const char *draft = file->draft.own_path;
    const char *path = draft ? draft : file->draft.path;
    IoHints hints;
    io_hints_read(file->team, &hints, &(Error){0});
    file->stripe = hints.stripe;
    H5Pset_alignment(access, hints.stripe, hints.stripe);
    if (together) {
        file->watchdog = watchdog_new(file->draft.path, draft, draft && team_is_root(file->team));
        use_mpi_io(access, file->team, &hints);
        path = file->alias = path_for_mpi(path, &file->folder);
    }
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    shared_file_enter(file);
    const hid_t handle = draft ? H5Fcreate(path, H5F_ACC_EXCL, creation, access)
                               : H5Fopen(path, H5F_ACC_RDONLY, access);
    // Without the other ranks, a handle cannot even be closed.
    file->handle = shared_file_leave(file, handle >= 0) ? handle : H5I_INVALID_HID;
    if (together && !file->fault) {
        io_note_failures(mpi_file_of(file));
    }
    io_hints_release(&hints);
}

// It is MPI-IO that creates the file, since only then can hints set its stripes.
SharedFile shared_file_create(const Team *team, const char *path, hid_t creation, hid_t access) {
    Text own_path = {0};
    SCOPED char *proposed = draft_path_for(path);
    text_add(&own_path, "%s", proposed);
    team_broadcast_text(team, &own_path);
    SharedFile file = {team, .draft = {copy_string(path), own_path.chars, -1}, .folder = -1};
    begin(&file, team_size(team) > 1, creation, access);
    return file;
}

// Where MPI-IO would fail, or hang because only some ranks see the file, each opens it for itself.
SharedFile shared_file_open(const Team *team, const char *path) {
    const bool can = team_size(team) > 1 && suits_mpi(name_in(path)) && access(path, R_OK) == 0 &&
                     !io_lacks_locks(path);
    SharedFile file = {team, .draft = {copy_string(path), NULL, -1}, .folder = -1};
    const hid_t properties = hdf5_plain_access();
    begin(&file, team_reduce_one(team, REDUCE_MIN, can), H5P_DEFAULT, properties);
    H5Pclose(properties);
    return file;
}

static int own_descriptor(Draft *draft) {
    if (draft->file < 0 && !draft->fault) {
        draft->file = open(draft->own_path, O_WRONLY | O_CLOEXEC);
        draft->fault = draft->file < 0 ? errno : 0;
    }
    return draft->file;
}

// Linux starts to write what is dirty, and drops from its cache what it has written since last
// time.
void shared_file_start_storing(SharedFile *file) {
    posix_fadvise(own_descriptor(&file->draft), 0, 0, POSIX_FADV_DONTNEED);
}

// Closing writes the metadata, even after a failure. Emptying the draft makes room for it. If the
// ranks hang all the same, rank 0 speaks for them.
static void close_handle(SharedFile *file) {
    const bool root = team_is_root(file->team);
    if (file->fault && root && file->draft.own_path) {
        (void)!truncate(file->draft.own_path, 0);
    }
    if (file->fault && !root) {
        watchdog_release(file->watchdog);
        file->watchdog = NULL;
    }
    watchdog_watch(file->watchdog, file->fault, true);
    shared_file_leave(file, H5Fclose(file->handle) >= 0);
}

bool shared_file_close(SharedFile *file) {
    Draft *draft = &file->draft;
    if (draft->own_path && team_is_root(file->team) && !file->fault) {
        own_descriptor(draft); // with which to sync the metadata
    }
    // H5Fclose would not report what NFS and Lustre tell only at a sync, such as a quota.
    if (draft->own_path && team_size(file->team) > 1 && shared_file_enter(file)) {
        shared_file_leave(file, io_sync(mpi_file_of(file)));
    }
    if (file->handle >= 0) {
        close_handle(file);
    }
    if (draft->own_path && shared_file_enter(file)) {
        draft_close(draft, &(Error){0});
        errno = draft->fault;
        shared_file_leave(file, !draft->fault);
    }
    watchdog_release(file->watchdog);
    return !file->fault;
}

void shared_file_release(SharedFile *file) {
    if (file->folder >= 0) {
        close(file->folder);
    }
    free(file->alias);
    draft_release(&file->draft);
}
