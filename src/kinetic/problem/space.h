// The layout of a density: in Fourier space along x and y, and on the grid of headings. In that
// form its transport is a phase factor.
#pragma once

#include "kinetic/problem/problem.h"
#include "parallel/fft/plane_fft.h"

typedef struct {
    const Team *team;
    const Problem *problem;
    Spectrum spectrum;
    size_t column_size; // a line for each heading
    size_t size;        // of a density on this rank, by column, heading and ky
} Space;

// Collective.
Space space_new(const Team *team, const Problem *problem);

static inline Complex *space_allocate(const Space *space) {
    return allocate_aligned(space->size, sizeof(Complex));
}

// Where the line of a column and a heading begins.
static inline size_t space_line(const Space *space, int column, int heading) {
    return (size_t)column * space->column_size + (size_t)heading * space->spectrum.line;
}

static inline double space_kx(const Space *space, int column) {
    return 2 * M_PI * spectrum_kx(&space->spectrum, column) / space->problem->lx;
}

// The wave number along y at a place in a line; zero in its padding.
static inline double space_ky(const Space *space, size_t index) {
    int ky = 0;
    return spectrum_ky(&space->spectrum, index, &ky) ? 2 * M_PI * ky / space->problem->ly : 0;
}

// Only kx >= 0 is stored, so in a sum over the whole plane a column counts for its mirror image
// too.
static inline double space_multiplicity(const Space *space, int column) {
    return spectrum_kx(&space->spectrum, column) == 0 ? 1 : 2;
}

// Collective. The integral of u.
static inline double space_mass(const Space *space, const Complex *u) {
    const Problem *problem = space->problem;
    double sum = 0;
    for (int heading = 0; team_is_root(space->team) && heading < problem->headings; heading++) {
        sum += creal(u[space_line(space, 0, heading)]);
    }
    team_broadcast(space->team, &sum, sizeof sum);
    return sum * 2 * M_PI / problem->headings * problem->lx * problem->ly;
}

// The complex product, without the checks for infinities that keep `*` from being vectorised.
static inline Complex times(Complex a, Complex b) {
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b),
                 creal(a) * cimag(b) + cimag(a) * creal(b));
}

static inline double norm_squared(Complex a) {
    return square(creal(a)) + square(cimag(a));
}

static inline Complex unit_phase(double angle) {
    return CMPLX(cos(angle), sin(angle));
}
