// The public interface: making a simulation, and stepping it.
#include <stdlib.h>

#include "api/guard.h"
#include "parallel/launch.h"
#include "run/output/schedule.h"

static bool create(const BaitballScenario *scenario, BaitballSimulation **result, Error *error) {
    guard.team = scenario->team;
    Simulation inner;
    const bool ok = setup_check_memory(&scenario->setup, scenario->team, error) &&
                    simulation_start(&inner, &scenario->setup, scenario->team, error);
    *result = ok ? handle_new(&inner) : NULL;
    return ok;
}

BaitballSimulation *baitball_create(const BaitballScenario *scenario, BaitballError *error) {
    BaitballSimulation *simulation = NULL;
    GUARDED(NULL, ONLY_READS, error, create(scenario, &simulation, &guard.error));
    return simulation;
}

void baitball_destroy(BaitballSimulation *simulation) {
    if (!simulation || !mpi_is_running()) {
        return;
    }
    if (!simulation->is_broken) { // or its pointers cannot be trusted
        simulation_release(&simulation->inner);
    }
    baitball_scenario_destroy(simulation->own_scenario);
    free(simulation->changes);
    free(simulation->measured.items);
    text_release(&simulation->added_rules);
    text_release(&simulation->text);
    free(simulation);
}

static bool step_until(BaitballSimulation *simulation, double until, BaitballError *error) {
    return GUARDED(simulation, CHANGES_STATE, error,
                   simulation_step(&simulation->inner, until, &guard.error));
}

bool baitball_step(BaitballSimulation *simulation, BaitballError *error) {
    const Simulation *inner = &simulation->inner;
    return step_until(simulation, simulation_finished(inner) ? HUGE_VAL : inner->setup->run->end,
                      error);
}

// Where the program's next step would have to end.
static double next_landing(const Simulation *simulation) {
    const OutputKeys *output = simulation->setup->output;
    const double next = fmin(schedule_after(simulation, output->metrics_every).next,
                             schedule_after(simulation, output->snapshot_every).next);
    return simulation_finished(simulation) ? next : landing_time(simulation, next);
}

bool baitball_step_towards(BaitballSimulation *simulation, double time, BaitballError *error) {
    const double next = next_landing(&simulation->inner);
    const bool comes_first =
        time < next * (1 - 1e-12) && !simulation_reached(&simulation->inner, time);
    return step_until(simulation, comes_first ? time : next, error);
}

double baitball_time(const BaitballSimulation *simulation) {
    return simulation->inner.time;
}

int64_t baitball_steps(const BaitballSimulation *simulation) {
    return simulation->inner.steps;
}

double baitball_loop_seconds(const BaitballSimulation *simulation) {
    return stopwatch_total(&simulation->inner.watch);
}

int baitball_rank(const BaitballSimulation *simulation) {
    return team_rank(simulation->inner.team);
}

int baitball_ranks(const BaitballSimulation *simulation) {
    return team_size(simulation->inner.team);
}

bool baitball_reached(const BaitballSimulation *simulation, double time) {
    return simulation_reached(&simulation->inner, time);
}

bool baitball_finished(const BaitballSimulation *simulation) {
    return simulation_finished(&simulation->inner);
}

static bool agree(const Team *team, bool ok, const BaitballError *own, Error *error) {
    if (!ok) {
        error_set(error, (Status)own->status, "%s", own->message);
    }
    return team_agree(team, ok, error);
}

bool baitball_agree(BaitballSimulation *simulation, bool ok, BaitballError *error) {
    return GUARDED(simulation, ONLY_READS, error,
                   agree(simulation->inner.team, ok, error, &guard.error));
}
