// The steering rules as docs/fish.md states them: every pair, in double precision, with no grid.
#pragma once

#include "agents/species/species.h"
#include "agents/surroundings/surroundings.h"

typedef struct {
    Vec3 position, velocity;
    double alarm;
} Animal;

typedef struct {
    Animal animal;
    int neighbours;
    // A neighbour on the edge of a radius, or a sum that nearly cancels: single precision may
    // fairly give another answer.
    bool borderline;
} Outcome;

// `surroundings` may be NULL.
Outcome reference_step(const Animal *animals, size_t count, size_t self, const Section *section,
                       const Ocean *ocean, const Surroundings *surroundings, double dt);
