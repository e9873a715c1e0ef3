// A kinetic scenario, checked and with its names looked up.
#pragma once

#include "kinetic/keys.h"

typedef struct {
    const char *name;
    const DensityKeys *keys;
} Density;

typedef struct {
    const Section *section;
    const StartKeys *keys;
    size_t density;
} StartTerm;

typedef struct {
    const InteractionKeys *keys;
    size_t of, to;
} Interaction;

// It borrows from the scenario.
typedef struct {
    const KineticKeys *keys;
    double lx, ly;
    int nx, ny, headings;
    LIST(Density) densities;
    LIST(StartTerm) starts;
    LIST(Interaction) interactions;
} Problem;

// Also works out the scenario's `auto` values. Not collective. Release it even after a failure.
bool problem_read(Problem *problem, const Scenario *scenario, Error *error);
void problem_release(Problem *problem);

// The highest harmonic in heading.
static inline int problem_top_mode(const Problem *problem) {
    return problem->headings / 2;
}

static inline double problem_heading(const Problem *problem, int index) {
    return -M_PI + 2 * M_PI * index / problem->headings;
}

// Beyond this distance an interaction's kernel is below round-off.
static inline double interaction_range(const InteractionKeys *keys) {
    return keys->distance + 6 * keys->width;
}
