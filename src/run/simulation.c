#include "run/simulation.h"

#include <stdlib.h>

bool simulation_start(Simulation *simulation, const Setup *setup, const Team *team, Error *error) {
    *simulation = (Simulation){.setup = setup, .team = team, .measured_step = -1};
    simulation->state = setup->model->create(&setup->scenario, setup->run, team, error);
    if (simulation->state) {
        text_add(&simulation->warnings, "%s", text_string(&setup->warnings));
    }
    return simulation->state != NULL;
}

void simulation_release(Simulation *simulation) {
    simulation->setup->model->destroy(simulation->state);
    free(simulation->measures.items);
    text_release(&simulation->warnings);
}

bool simulation_step(Simulation *simulation, double until, Error *error) {
    stopwatch_restart(&simulation->watch);
    const bool ok = simulation->setup->model->step(simulation->state, until, &simulation->time,
                                                   &simulation->watch, error);
    simulation->steps += ok;
    return ok;
}

const Measures *simulation_measure(Simulation *simulation) {
    if (simulation->measured_step != simulation->steps) {
        simulation->measured_step = simulation->steps;
        simulation->measures.count = 0;
        simulation->setup->model->measure(simulation->state, &simulation->measures,
                                          &simulation->warnings);
    }
    return &simulation->measures;
}

bool simulation_reached(const Simulation *simulation, double moment) {
    return simulation->time >= moment * (1 - 1e-13);
}

bool simulation_finished(const Simulation *simulation) {
    return simulation_reached(simulation, simulation->setup->run->duration);
}
