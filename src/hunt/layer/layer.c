#include "hunt/layer/layer.h"

#include <stdlib.h>

// The density takes as many steps of its own as its tolerance needs.
static bool advance(void *state, const Pod *pod, Catch *catches, Stopwatch *watch, Error *error) {
    Layer *layer = state;
    layer->kinetic->has_first_rate = false;
    while (layer->kinetic->time < pod->time) {
        if (!kinetic_step(layer->kinetic, pod->time, watch, error)) {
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
