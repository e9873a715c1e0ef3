// A kinetic scenario, checked and with its names looked up.
#pragma once

#include "kinetic/problem/keys.h"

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

// What a host model, whose ocean holds the densities, imposes on them.
typedef struct {
    double lx, ly;
    Vec3 drift;
    const InteractionKeys *threat; // turns its `of` from a density that the host sets each step
} Host;

// It borrows from the scenario and the host.
typedef struct {
    const KineticKeys *keys;
    double lx, ly;
    int nx, ny, headings;
    LIST(Density) densities;
    LIST(StartTerm) starts;
    LIST(Interaction) interactions;
    size_t own_densities; // the scenario's; a host's threat comes after them
    Vec3 drift;
} Problem;

// Also works out the scenario's `auto` values. Not collective. Release it even after a failure.
// `host` may be NULL.
bool problem_read(Problem *problem, const Scenario *scenario, const Host *host, Error *error);
void problem_release(Problem *problem);

static inline bool problem_is_hosted(const Problem *problem) {
    return problem->own_densities < problem->densities.count;
}

// Checks an [interaction.NAME] by itself, and works out its `auto` values but for the names.
bool interaction_resolve(const Section *section, Error *error);

// A lone rank sends nothing, so it takes only as many transforms at once as stay in its cache.
static inline double problem_exchange_bytes(const Problem *problem, int ranks) {
    return 1e6 * fmin(problem->keys->exchange_memory, ranks > 1 ? HUGE_VAL : 4);
}

// The highest harmonic in heading.
static inline int problem_top_mode(const Problem *problem) {
    return problem->headings / 2;
}

static inline double problem_heading(const Problem *problem, int index) {
    return -M_PI + 2 * M_PI * index / problem->headings;
}

// Adds `height` times a wrapped Gaussian over the headings whose sum is 1; or a uniform profile, if
// `mean` is NAN.
void problem_add_headings(const Problem *problem, double mean, double spread, double height,
                          double *u);

// The thesis's Eq. 2.3: the integral over the plane of exp(-(r - d)^2 / m^2).
static inline double kernel_area(const InteractionKeys *keys) {
    const double d = keys->distance;
    const double m = keys->width;
    return M_PI * m * (m * exp(-square(d / m)) + sqrt(M_PI) * d * (1 + erf(d / m)));
}

// Beyond this distance an interaction's kernel is below round-off.
static inline double interaction_range(const InteractionKeys *keys) {
    return keys->distance + 6 * keys->width;
}
