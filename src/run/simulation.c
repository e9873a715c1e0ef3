#include "run/simulation.h"

#include <stdlib.h>

bool simulation_start(Simulation *simulation, const Setup *setup, const Team *team, Error *error) {
    *simulation = (Simulation){.setup = setup, .team = team, .measured_step = -1};
    simulation->state = setup->model->create(&setup->scenario, setup->run, team, error);
    return simulation->state != NULL;
}

void simulation_release(Simulation *simulation) {
    simulation->setup->model->destroy(simulation->state);
    free(simulation->measures.items);
}

void simulation_step(Simulation *simulation) {
    stopwatch_restart(&simulation->watch);
    simulation->time = simulation->setup->model->step(simulation->state, &simulation->watch);
    simulation->steps++;
}

const Measures *simulation_measure(Simulation *simulation) {
    if (simulation->measured_step != simulation->steps) {
        simulation->measured_step = simulation->steps;
        simulation->measures.count = 0;
        simulation->setup->model->measure(simulation->state, &simulation->measures);
    }
    return &simulation->measures;
}

bool simulation_reached(const Simulation *simulation, double moment) {
    return simulation->time >= moment - 1e-3 * simulation->setup->run->dt;
}

bool simulation_finished(const Simulation *simulation) {
    return simulation_reached(simulation, simulation->setup->run->duration);
}
