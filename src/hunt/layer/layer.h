// A density in a layer, as a hunt's prey. Calls are collective.
#pragma once

#include "hunt/layer/layer_keys.h"
#include "hunt/pod/prey.h"
#include "kinetic/measures/observer.h"

typedef struct {
    const LayerKeys *keys;
    const Ocean *ocean;
    Kinetic *kinetic;
    Observer *observer;
    size_t prey; // among the densities
    // The school last found:
    DensityField field;
    Region region;
    double threshold;
} Layer;

// After the densities and the pod. Refuses a grid that is too coarse for the net.
bool layer_check_grid(const Scenario *scenario, const Ocean *ocean, Error *error);

// It borrows all that the layer points to.
Prey layer_prey(Layer layer);

// Sets the threat that the prey turns from.
void layer_sense(void *layer, const Pod *pod, const Bubbles *bubbles);

// Takes from the prey what the open mouths have swept.
void layer_feed(Layer *layer, const Pod *pod, Catch *catches);

// As those of a Prey.
School layer_find_school(void *layer, Threshold threshold, const School *previous);
int64_t layer_count_where(void *layer, PlaceTest *test, const void *context);

static inline double layer_cell_area(const Layer *layer) {
    const Problem *problem = &layer->kinetic->problem;
    return problem->lx / problem->nx * problem->ly / problem->ny;
}
