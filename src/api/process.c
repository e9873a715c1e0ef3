// The public interface: what belongs to the whole process.
#include "api/guard.h"
#include "parallel/launch.h"
#include "plugins/registry.h"
#include "run/setup/setup.h"
#include "store/files/files.h"

size_t baitball_communicator_size(void) {
    return sizeof(MPI_Comm);
}

bool baitball_start_mpi(MPI_Comm *world, BaitballError *error) {
    Error failure;
    *world = MPI_COMM_WORLD;
    if (!mpi_is_running()) {
        hdf5_never_shut_down();
    }
    return launch_as_guest(&failure) || export_error(&failure, error);
}

void baitball_stop_mpi(void) {
    launch_finish_as_guest();
}

void baitball_stop_mpi_at_exit(void) {
    launch_finish_at_exit();
}

void baitball_set_threads(int count) {
    launch_set_threads(count);
}

bool baitball_add_plugin(const BaitballPlugin *plugin, BaitballError *error) {
    Error failure;
    return plugin_add(plugin, is_section_name, &failure) || export_error(&failure, error);
}

bool baitball_load_plugin(const char *path, BaitballError *error) {
    Error failure;
    const BaitballPlugin *plugin = plugin_open(path, &failure);
    if (plugin && plugin_add(plugin, is_section_name, &failure)) {
        return true;
    }
    error_prefix(&failure, "%.400s: ", path);
    return export_error(&failure, error);
}

static bool load_on(MPI_Comm communicator, const char *const *paths, Error *error) {
    Team *team = team_new(communicator);
    guard.team = team;
    const bool ok = load_plugins(team, "plug-in", paths, count_strings(paths), error);
    team_release(team);
    return ok;
}

bool baitball_load_plugins(MPI_Comm communicator, const char *const *paths, BaitballError *error) {
    return GUARDED(NULL, ONLY_READS, error, load_on(communicator, paths, &guard.error));
}
