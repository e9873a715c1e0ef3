#include "parallel/launch.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"

static bool started_by_launcher(void) {
    static const char *const signs[] = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK",
                                        "SLURM_STEP_ID"};
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        if (getenv(signs[i])) {
            return true;
        }
    }
    return false;
}

// A lone process needs neither Open MPI's daemon nor its search for networks, which together
// take most of a short run's time. The user's own settings win.
static void skip_network_start(void) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    // Lone processes would all share one session folder, and fail to start if another removed it at
    // that moment. They have no use for one.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
}

// For shared file pointers, which we never use, Open MPI takes a semaphore that is named after the
// file without its folder. A job killed while holding it would hang every later one on that node.
static void avoid_file_semaphores(void) {
    setenv("OMPI_MCA_sharedfp", "^sm", 0);
}

static void share_out_cores(const Team *world) {
    const int share = (int)sysconf(_SC_NPROCESSORS_ONLN) / team_ranks_on_node(world);
    if (!getenv("OMP_NUM_THREADS") && share < omp_get_max_threads()) {
        omp_set_num_threads(share > 1 ? share : 1);
    }
}

static void abort_all_ranks(void) {
    MPI_Abort(MPI_COMM_WORLD, STATUS_RUN_FAILED);
}

Team *launch_start(int *argc, char ***argv) {
    if (!started_by_launcher()) {
        skip_network_start();
    }
    avoid_file_semaphores();
    int provided = MPI_THREAD_SINGLE;
    MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &provided);
    Team *world = team_new(MPI_COMM_WORLD);
    if (team_size(world) > 1) {
        at_quick_exit(abort_all_ranks);
    }
    share_out_cores(world);
    if (provided < MPI_THREAD_FUNNELED) {
        omp_set_num_threads(1);
    }
    return world;
}

void launch_finish(Team *world) {
    team_release(world);
    MPI_Finalize();
}

void launch_abandon(const Team *world) {
    fflush(NULL);
    MPI_Barrier(team_communicator(world));
    _Exit(STATUS_RUN_FAILED);
}
