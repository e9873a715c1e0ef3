// The [layer] section: where a hunted density lives, and what it makes of whales and bubbles.
#pragma once

#include "hunt/whale/settings.h"
#include "input/ocean.h"
#include "kinetic/problem/problem.h"

typedef struct {
    char *prey;
    double depth, thickness;
    double animal_mass, energy_density;
    double reaction_distance, whale_rate, bubble_rate, turning, spread;
    InteractionKeys threat; // set by layer_resolve
} LayerKeys;

extern const SectionType layer_section;

// After the current, and before the densities.
bool layer_resolve(const Scenario *scenario, const Ocean *ocean, Error *error);

// Once it is resolved:
Host layer_host(const Scenario *scenario, const Ocean *ocean);
PreyStart layer_prey_start(const Scenario *scenario);

// The share of the layer's thickness that lies between two z coordinates.
static inline double layer_share(const LayerKeys *keys, double bottom, double top) {
    const double half = keys->thickness / 2;
    return fmax(fmin(top, half - keys->depth) - fmax(bottom, -half - keys->depth), 0) /
           keys->thickness;
}
