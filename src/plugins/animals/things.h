// The whales, bubbles and obstacles that an animal sees.
#pragma once

#include "baitball/extend.h"
#include "plugins/kernel/visit.h"

// Zero-initialise; free its `items`.
typedef LIST(BaitballThing) Things;

typedef struct {
    double whales, bubbles, obstacles; // m; 0 for none
} ThingRanges;

// Gives the animal those that are in range. They are kept in `things` until the next call.
void see_things(BaitballAnimal *animal, Things *things, const ThingRanges *ranges,
                const SteeringJob *job, const BlockView *view);
