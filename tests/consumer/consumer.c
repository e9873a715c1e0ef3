// Prints one measure at the end of a scenario: consumer INPUT MEASURE [SECTION.KEY=VALUE]...
#include <baitball/baitball.h>
#include <stdio.h>

// The library has an inner function of this name, which must not be taken for it.
int allocate(void);
int allocate(void) {
    return 0;
}

int main(int argc, char **argv) {
    int threads = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threads);
    BaitballError error = {0};
    BaitballScenario *scenario =
        argc < 3 ? NULL
                 : baitball_scenario_load(MPI_COMM_WORLD, argv[1], (const char *const *)argv + 3,
                                          &error);
    BaitballSimulation *simulation = scenario ? baitball_create(scenario, &error) : NULL;
    while (simulation && !baitball_finished(simulation) && baitball_step(simulation, &error)) {
    }
    double value = 0;
    const bool ok =
        simulation && error.status == 0 && baitball_measure(simulation, argv[2], &value);
    printf("%.17g %s\n", value, error.message);
    baitball_destroy(simulation);
    baitball_scenario_destroy(scenario);
    MPI_Finalize();
    return ok ? allocate() : 1;
}
