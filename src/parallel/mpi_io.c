#include "parallel/mpi_io.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "base/memory.h"

#define VARIABLE "BAITBALL_IO_HINTS"

enum { USUAL_STRIPE = 1 << 20, SMALLEST_STRIPE = 1 << 16, LARGEST_STRIPE = 1 << 30 };

static bool add_hint(IoHints *hints, const char *word, Error *error) {
    SCOPED char *name = copy_string(word);
    char *value = name;
    strsep(&value, "=");
    if (!*name || !value || !*value || strlen(name) >= MPI_MAX_INFO_KEY ||
        strlen(value) >= MPI_MAX_INFO_VAL) {
        return FAIL_INPUT(error,
                          VARIABLE ": '%.100s' is no hint; write each as NAME=VALUE, such as "
                                   "striping_factor=16, with spaces between them",
                          word);
    }
    if (strcmp(name, "striping_unit") == 0) {
        char *end = NULL;
        const long stripe = strtol(value, &end, 10);
        if (*end || stripe <= 0 || stripe > LARGEST_STRIPE || stripe % SMALLEST_STRIPE != 0) {
            return FAIL_INPUT(error,
                              VARIABLE ": %.100s must be in bytes, a multiple of %d and at most %d",
                              word, SMALLEST_STRIPE, LARGEST_STRIPE);
        }
        hints->stripe = (size_t)stripe;
    }
    MPI_Info_set(hints->info, name, value);
    return true;
}

bool io_hints_read(const Team *team, IoHints *hints, Error *error) {
    const char *given = getenv(VARIABLE);
    SCOPED Text words = {0};
    // ROMIO would otherwise let each rank write its own small share, even in a collective call.
    text_add(&words, "romio_cb_write=enable %s", given ? given : "");
    team_broadcast_text(team, &words); // a launcher need not pass the variable to other nodes
    *hints = (IoHints){.stripe = USUAL_STRIPE};
    MPI_Info_create(&hints->info);
    bool ok = true;
    FOR_WORDS(word, words.chars, " \t\n") {
        ok = add_hint(hints, word, error) && ok;
    }
    return ok;
}

void io_hints_release(IoHints *hints) {
    MPI_Info_free(&hints->info);
}

bool io_lacks_locks(const char *path) {
    struct statfs mount;
    const bool is_nfs = statfs(path, &mount) == 0 && mount.f_type == NFS_SUPER_MAGIC;
    const int file = is_nfs ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    const bool lacks = file >= 0 && fcntl(file, F_SETLK, &(struct flock){.l_type = F_RDLCK}) != 0;
    if (file >= 0) {
        close(file);
    }
    return lacks;
}

static atomic_int noted_failure;

// NOLINTNEXTLINE(readability-non-const-parameter): MPI gives the signature
static void note_failure(MPI_File *file, int *code, ...) {
    (void)file, (void)code;
    noted_failure = noted_failure ? noted_failure : errno;
}

void io_note_failures(const MPI_File *file) {
    MPI_Errhandler handler;
    MPI_File_create_errhandler(note_failure, &handler);
    MPI_File_set_errhandler(*file, handler);
    MPI_Errhandler_free(&handler);
}

int io_take_failure(void) {
    return atomic_exchange(&noted_failure, 0);
}

// EINVAL is from a file system that has no sync.
bool io_sync(const MPI_File *file) {
    return MPI_File_sync(*file) == MPI_SUCCESS || errno == EINVAL;
}
