#include "kinetic/kinetic.h"

#include <stdlib.h>

#include "kinetic/start/start.h"
#include "parallel/fft/batched_fft.h"
#include "store/files/files.h"

// NULL if the user has no cache folder. The caller frees it.
static char *wisdom_folder(void) {
    const char *cache = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    if (cache && *cache == '/') {
        return format_string("%s/baitball", cache);
    }
    return home && *home == '/' ? format_string("%s/.cache/baitball", home) : NULL;
}

static Turning *plan_turning(const Kinetic *kinetic) {
    const KineticKeys *keys = kinetic->problem.keys;
    const bool remembers = keys->plans == PLANS_MEASURED && keys->transforms != BY_FFTW_MPI &&
                           team_is_root(kinetic->space.team);
    SCOPED char *folder = remembers ? wisdom_folder() : NULL;
    if (folder) {
        wisdom_load(folder);
    }
    Turning *turning = turning_new(&kinetic->space, kinetic->harmonics);
    if (folder && folder_create(folder, &(Error){0})) {
        wisdom_save(folder);
    }
    return turning;
}

static Complex **allocate_densities(const Kinetic *kinetic, bool turning_only) {
    const Problem *problem = &kinetic->problem;
    Complex **arrays = allocate(problem->densities.count, sizeof *arrays);
    for (size_t i = 0; i < problem->densities.count; i++) {
        if (!turning_only || turning_acts_on(problem, i)) {
            arrays[i] = space_allocate(&kinetic->space);
        }
    }
    return arrays;
}

static void release_densities(const Kinetic *kinetic, Complex **arrays) {
    for (size_t i = 0; i < kinetic->problem.densities.count; i++) {
        free(arrays[i]);
    }
    free(arrays);
}

bool kinetic_start(Kinetic *kinetic, int64_t seed, Error *error) {
    for (size_t i = 0; i < kinetic->problem.densities.count; i++) {
        if (!start_density(&kinetic->space, i, seed, kinetic->u[i], error)) {
            return false;
        }
    }
    return true;
}

Kinetic *kinetic_new(const Scenario *scenario, const Host *host, const Team *team,
                     double longest_step) {
    Kinetic *kinetic = allocate(1, sizeof *kinetic);
    Error error;
    INVARIANT(problem_read(&kinetic->problem, scenario, host, &error));
    kinetic->space = space_new(team, &kinetic->problem);
    kinetic->u = allocate_densities(kinetic, false);
    kinetic->longest_step = kinetic->next_step = longest_step;
    kinetic->last_error = 1;
    kinetic->trial = allocate_densities(kinetic, false);
    for (int stage = 0; stage < STAGES; stage++) {
        kinetic->rates[stage] = allocate_densities(kinetic, true);
    }
    kinetic->estimate = space_allocate(&kinetic->space);
    kinetic->phases_y = allocate_aligned(kinetic->space.column_size, sizeof(Complex));
    kinetic->harmonics = harmonics_new(&kinetic->space);
    kinetic->turning = plan_turning(kinetic);
    return kinetic;
}

void kinetic_release(Kinetic *kinetic) {
    turning_release(kinetic->turning);
    harmonics_release(kinetic->harmonics);
    release_densities(kinetic, kinetic->u);
    release_densities(kinetic, kinetic->trial);
    for (int stage = 0; stage < STAGES; stage++) {
        release_densities(kinetic, kinetic->rates[stage]);
    }
    free(kinetic->estimate);
    free(kinetic->phases_y);
    problem_release(&kinetic->problem);
    free(kinetic);
}
