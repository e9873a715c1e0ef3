// In a frame turned with the wave vector, the equations for a disturbance's harmonics are real.
#include "kinetic/problem/stability.h"

#include <gsl/gsl_eigen.h>
#include <stdlib.h>

Stability stability_new(const Problem *problem, const double *masses, double top_k) {
    const Stability stability = {problem, allocate(problem->densities.count, sizeof(double)),
                                 allocate(problem->interactions.count, sizeof(Coupling))};
    for (size_t i = 0; i < problem->densities.count; i++) {
        stability.mean_u[i] = masses[i] / (2 * M_PI * problem->lx * problem->ly);
    }
    for (size_t i = 0; i < problem->interactions.count; i++) {
        stability.couplings[i] =
            coupling_new(problem->interactions.items[i].keys, problem_top_mode(problem), top_k);
    }
    return stability;
}

void stability_release(Stability *stability) {
    for (size_t i = 0; i < stability->problem->interactions.count; i++) {
        coupling_release(&stability->couplings[i]);
    }
    free(stability->couplings);
    free(stability->mean_u);
}

// The linearised equations. Each dynamic density has a row for each harmonic, except that the
// conserved mass is left out at k = 0.
typedef struct {
    const Problem *problem;
    int top;
    bool without_mass;
    gsl_matrix *matrix;
} System;

static bool is_dynamic(const Problem *problem, size_t density) {
    return problem->densities.items[density].keys->motion == MOTION_DYNAMIC;
}

static size_t first_row(const System *system, size_t density) {
    size_t rows = 0;
    for (size_t i = 0; i < density; i++) {
        rows +=
            is_dynamic(system->problem, i) ? (size_t)(2 * system->top + !system->without_mass) : 0;
    }
    return rows;
}

// The effect of the harmonic l of the density `to` on the harmonic m of the density `of`.
static void add(const System *system, size_t of, int m, size_t to, int l, double value) {
    const bool skips = system->without_mass;
    if (is_dynamic(system->problem, to) && abs(l) <= system->top &&
        !(skips && (m == 0 || l == 0))) {
        *gsl_matrix_ptr(
            system->matrix, first_row(system, of) + (size_t)(system->top + m - (skips && m > 0)),
            first_row(system, to) + (size_t)(system->top + l - (skips && l > 0))) += value;
    }
}

static void add_interaction(const System *system, const Stability *stability, size_t index,
                            double k) {
    const Interaction *interaction = &system->problem->interactions.items[index];
    const Coupling *coupling = &stability->couplings[index];
    const bool aligns = interaction->keys->kind == ALIGNMENT;
    SCOPED double *radial = allocate(3 * (size_t)system->top + 1, sizeof *radial);
    hankel_at(&coupling->hankel, k, radial);
    for (int m = -system->top; m <= system->top; m++) {
        add(system, interaction->of, m, interaction->of, m,
            coupling_weight(coupling, m, 0) * stability->mean_u[interaction->to]);
        for (int l = aligns ? -system->top : 0; l <= (aligns ? system->top : 0); l++) {
            const int p = m - l;
            const double weight = aligns ? coupling_weight(coupling, m, l) * coupling->blind[abs(p)]
                                         : coupling_weight(coupling, m, m);
            add(system, interaction->of, m, interaction->to, l,
                weight * (p < 0 && p % 2 ? -1 : 1) * radial[abs(p)] *
                    stability->mean_u[interaction->of]);
        }
    }
}

static Mode fastest_mode(gsl_matrix *matrix) {
    gsl_vector_complex *values = gsl_vector_complex_alloc(matrix->size1);
    gsl_eigen_nonsymm_workspace *workspace = gsl_eigen_nonsymm_alloc(matrix->size1);
    INVARIANT(gsl_eigen_nonsymm(matrix, values, workspace) == 0);
    Mode fastest = {-HUGE_VAL};
    for (size_t i = 0; i < values->size; i++) {
        const gsl_complex value = gsl_vector_complex_get(values, i);
        if (GSL_REAL(value) > fastest.growth) {
            fastest = (Mode){GSL_REAL(value), fabs(GSL_IMAG(value))};
        }
    }
    gsl_eigen_nonsymm_free(workspace);
    gsl_vector_complex_free(values);
    return fastest;
}

Mode stability_at(const Stability *stability, double k) {
    const Problem *problem = stability->problem;
    System system = {problem, problem_top_mode(problem), k == 0};
    const size_t size = first_row(&system, problem->densities.count);
    if (size == 0) {
        return (Mode){(double)NAN};
    }
    system.matrix = gsl_matrix_calloc(size, size);
    for (size_t i = 0; i < problem->densities.count; i++) {
        const double transport = problem->densities.items[i].keys->speed * k / 2;
        for (int m = -system.top; m <= system.top; m++) {
            add(&system, i, m, i, m + 1, transport);
            add(&system, i, m, i, m - 1, -transport);
        }
    }
    for (size_t i = 0; i < problem->interactions.count; i++) {
        add_interaction(&system, stability, i, k);
    }
    const Mode mode = fastest_mode(system.matrix);
    gsl_matrix_free(system.matrix);
    return mode;
}
