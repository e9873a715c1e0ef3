// Where the threads of a job have been put.
#include "parallel/launch.h"

#include <math.h>
#include <omp.h>
#include <sched.h>

// Spreads each of this rank's threads evenly over the cores that it may run on.
static void add_own_load(double load[CPU_SETSIZE]) {
#pragma omp parallel
    {
        cpu_set_t allowed;
        const bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
#pragma omp critical
        for (size_t core = 0; known && core < CPU_SETSIZE; core++) {
            load[core] += CPU_ISSET(core, &allowed) ? 1.0 / CPU_COUNT(&allowed) : 0;
        }
    }
}

void placement_warn(const Team *team, FILE *messages) {
    double load[CPU_SETSIZE] = {0};
    add_own_load(load);
    MPI_Comm node;
    MPI_Comm_split_type(team_communicator(team), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Allreduce(MPI_IN_PLACE, load, CPU_SETSIZE, MPI_DOUBLE, MPI_SUM, node);
    MPI_Comm_free(&node);
    double most = 0;
    for (size_t core = 0; core < CPU_SETSIZE; core++) {
        most = fmax(most, load[core]);
    }
    team_reduce_reals(team, REDUCE_MAX, &most, 1);
    if (messages && most > 1.01) {
        fprintf(messages,
                "baitball: warning: threads are sharing cores, up to %.2g to a core, with %d "
                "rank(s) of %d thread(s); "
                "lower OMP_NUM_THREADS or the ranks, or give each rank more cores (srun -c N, or "
                "mpirun --map-by slot:PE=N)\n",
                most, team_size(team), omp_get_max_threads());
    }
}
