// The [current] section: a steady, horizontal flow that carries the animals.
#pragma once

#include "input/ocean.h"

typedef struct {
    Numbers velocity, deep_velocity;
    double depth;
} Current;

extern const SectionType current_section;

// Does nothing if the scenario has no current.
bool current_resolve(const Scenario *scenario, const Ocean *ocean, Error *error);

// NULL if the scenario has none.
const Current *current_of(const Scenario *scenario);

// Both give zero for NULL.
Vec3 current_at(const Current *current, double depth);
double current_top_speed(const Current *current);
