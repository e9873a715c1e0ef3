// Finds out, before a run starts, whether its ranks can write a file together.
#include <errno.h>
#include <string.h>

#include "base/memory.h"
#include "parallel/mpi_io.h"
#include "store/files/draft.h"
#include "store/hdf5/writer.h"

static bool check_draft(const Team *team, const Draft *draft, Error *error) {
    if (draft->fault) {
        return draft->fault == ENOENT && !team_is_root(team)
                   ? FAIL_INPUT(error,
                                "cannot write %.1500s: rank %d does not see the folder that rank 0 "
                                "does; choose one on a file system that all nodes share",
                                draft->path, team_rank(team))
                   : cannot_open(draft->path, draft->fault, error);
    }
    return !io_lacks_locks(draft->own_path) ||
           FAIL_INPUT(error,
                      "cannot write %.1500s from several ranks: it is on an NFS mount that has no "
                      "locks (%s); choose another file system, or run on one rank",
                      draft->path, strerror(errno));
}

static bool check_folder(const Team *team, const char *path, Error *error) {
    const bool root = team_is_root(team);
    SCOPED Text own_path = {0};
    Draft draft = {0};
    if (root) {
        draft = draft_begin(path);
        text_add(&own_path, "%s", draft.own_path);
    }
    team_broadcast_text(team, &own_path);
    if (!root) {
        draft = draft_join(path, own_path.chars);
    }
    const bool ok = team_agree(team, check_draft(team, &draft, error), error);
    (root ? draft_discard : draft_release)(&draft);
    return ok;
}

bool writer_check(const Team *team, const char *path, Error *error) {
    IoHints hints;
    const bool ok = io_hints_read(team, &hints, error);
    io_hints_release(&hints);
    return ok && (team_size(team) == 1 || check_folder(team, path, error));
}
