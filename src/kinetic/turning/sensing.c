#include "kinetic/turning/sensing.h"

#include <stdlib.h>

#include "kinetic/problem/coupling.h"

// Smaller entries are stored as zero, since their products would be slow subnormal numbers.
#define NEGLIGIBLE 1e-18

static void *tabulate_radial(const Space *space, const Coupling *coupling, int orders) {
    const size_t line = space->spectrum.line;
    const size_t points = (size_t)space->spectrum.columns * line;
    const bool pairs = needs_pairs(coupling->keys);
    const bool one_order = coupling->hankel.orders == 1;
    const size_t lines = ((size_t)orders + 1) / 2;
    void *table = allocate_aligned(points * lines, value_size(space));
#pragma omp parallel for
    for (size_t point = 0; point < points; point++) {
        const size_t column = point / line;
        double exact[3 * MAX_TOP + 1];
        double kept[3 * MAX_TOP + 2] = {0};
        hankel_at(&coupling->hankel,
                  hypot(space_kx(space, (int)column), space_ky(space, point % line)), exact);
        for (int order = 0; order < orders; order++) {
            const double value =
                exact[one_order ? 0 : order] * (pairs ? coupling->blind[order] : 1);
            kept[order] = fabs(value) < NEGLIGIBLE ? 0 : value;
        }
        for (size_t pair = 0; pair < lines; pair++) {
            put_value(table, (column * lines + pair) * line + point % line,
                      CMPLX(kept[2 * pair], kept[2 * pair + 1]), value_size(space));
        }
    }
    return table;
}

static Shells *find_peaks(const Space *space, const Sensing *sensing) {
    const Spectrum *spectrum = &space->spectrum;
    const size_t lines = ((size_t)sensing->orders + 1) / 2;
    Shells *peaks = allocate(2 * lines, sizeof *peaks);
#pragma omp parallel for
    for (size_t pair = 0; pair < lines; pair++) {
        for (int column = 0; column < spectrum->columns; column++) {
            const int along_x = shell_of(spectrum_kx(spectrum, column), spectrum->top_x);
            const size_t first = ((size_t)column * lines + pair) * spectrum->line;
            for (int ky = 0; ky <= spectrum->top_y; ky++) {
                const int along_y = shell_of(ky, spectrum->top_y);
                const int shell = along_x > along_y ? along_x : along_y;
                const Complex both =
                    get_value(sensing->radial, first + (size_t)ky, value_size(space));
                double *even = &peaks[2 * pair].at[shell];
                double *odd = &peaks[2 * pair + 1].at[shell];
                *even = fmax(*even, fabs(creal(both)));
                *odd = fmax(*odd, fabs(cimag(both)));
            }
        }
    }
    team_reduce_reals(space->team, REDUCE_MAX, (double *)peaks, 2 * lines * WAVE_SHELLS);
    return peaks;
}

static void copy_weights(const Space *space, const Coupling *coupling, Sensing *sensing) {
    const size_t count = (size_t)(coupling->top + 1) * (size_t)(4 * coupling->top + 1);
    sensing->weights = allocate(count + 1, sizeof(double)); // the kernel reads orders in pairs
    sensing->magnitudes = allocate(count, sizeof(double));
    for (size_t i = 0; i < count; i++) {
        sensing->magnitudes[i] = fabs(coupling->weights[i]);
        if (value_size(space) == sizeof(Complex)) {
            ((double *)sensing->weights)[i] = coupling->weights[i];
        } else {
            ((float *)sensing->weights)[i] = (float)coupling->weights[i];
        }
    }
}

Sensing *sensing_new(const Space *space, const InteractionKeys *keys, const void *source) {
    const Problem *problem = space->problem;
    const double top_k =
        2 * M_PI * hypot(space->spectrum.top_x / problem->lx, space->spectrum.top_y / problem->ly);
    const int top = problem_top_mode(problem);
    Coupling coupling = coupling_new(keys, top, top_k);
    const int orders = coupling.hankel.orders > 1 ? coupling.hankel.orders : top + 1;
    Sensing *sensing = allocate(1, sizeof *sensing);
    *sensing =
        (Sensing){keys->kind == ALIGNMENT, needs_pairs(keys), top, orders, keys->strength, source};
    copy_weights(space, &coupling, sensing);
    sensing->radial = tabulate_radial(space, &coupling, orders);
    sensing->peaks = find_peaks(space, sensing);
    sensing->shells = allocate((size_t)(top + 1) * (size_t)(2 * top + 1), 1);
    coupling_release(&coupling);
    return sensing;
}

void sensing_release(Sensing *sensing) {
    free(sensing->weights);
    free(sensing->magnitudes);
    free(sensing->radial);
    free(sensing->peaks);
    free(sensing->shells);
    free(sensing);
}

void *rotations_new(const Space *space) {
    const size_t line = space->spectrum.line;
    const size_t orders = 2 * (size_t)problem_top_mode(space->problem) + 1;
    const size_t count = (size_t)space->spectrum.columns * orders * line;
    void *table = allocate_aligned(count, value_size(space));
#pragma omp parallel for
    for (size_t at = 0; at < count; at++) {
        const double alpha =
            atan2(space_ky(space, at % line), space_kx(space, (int)(at / line / orders)));
        put_value(table, at, unit_phase((double)(at / line % orders) * (M_PI / 2 - alpha)),
                  value_size(space));
    }
    return table;
}
