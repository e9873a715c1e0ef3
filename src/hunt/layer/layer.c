#include "hunt/layer/layer.h"

#include <stdlib.h>

// The fewest cells across the smallest net, and within the reaction distance.
#define CELLS_IN_NET 4.5
#define CELLS_IN_REACTION 2

// Nothing can stop a run within one of the whales' steps, so the density's own steps in it have a
// limit. It is judged once they have had time to settle.
enum { SETTLING_STEPS = 50, MOST_STEPS = 10000 };

static bool check_pace(const Kinetic *kinetic, int steps, double until, Error *error) {
    return steps < SETTLING_STEPS ||
           steps + (until - kinetic->time) / kinetic->next_step <= MOST_STEPS ||
           FAIL_RUN(error,
                    "after t = %.6g the densities need over the limit of %d steps to one of the "
                    "whales'; lower run.dt, their speeds or their rates of turning",
                    kinetic->time, MOST_STEPS);
}

// The density takes as many steps of its own as its tolerance needs.
static bool advance(void *state, const Pod *pod, Catch *catches, Stopwatch *watch, Error *error) {
    Layer *layer = state;
    layer->kinetic->has_first_rate = false;
    for (int steps = 0; layer->kinetic->time < pod->time; steps++) {
        if (!check_pace(layer->kinetic, steps, pod->time, error) ||
            !kinetic_step(layer->kinetic, pod->time, watch, error)) {
            return false;
        }
    }
    if (pod_is_feeding(pod)) {
        layer_feed(layer, pod, catches);
        stopwatch_lap(watch, "whales");
    }
    return true;
}

Prey layer_prey(Layer layer) {
    const Problem *problem = &layer.kinetic->problem;
    Layer *state = allocate(1, sizeof *state);
    *state = layer;
    state->prey = problem->interactions.items[problem->interactions.count - 1].of;
    return (Prey){state, layer_find_school, layer_count_where, layer_sense, advance, free};
}

bool layer_check_grid(const Scenario *scenario, const Ocean *ocean, Error *error) {
    const LayerKeys *layer = scenario_next(scenario, &layer_section, NULL)->values;
    const PodKeys *pod = scenario_next(scenario, &pod_section, NULL)->values;
    const Section *grid = scenario_next(scenario, &kinetic_section, NULL);
    const Vec3 cells = ((const KineticKeys *)grid->values)->cells.values;
    const double cell = fmax(ocean->size.x / cells.x, ocean->size.y / cells.y);
    const double largest = fmin(2 * pod->smallest_circle * pod->length / CELLS_IN_NET,
                                layer->reaction_distance / CELLS_IN_REACTION);
    return cell <= largest * (1 + 1e-9) ||
           FAIL_KEY(error, grid, "cells",
                    "cells of %.3g m are too coarse for the net, which needs %.3g m; write at "
                    "least %.0f %.0f, or shrink ocean.size",
                    cell, largest, ceil(ocean->size.x / largest - 1e-9),
                    ceil(ocean->size.y / largest - 1e-9));
}
