#include "kinetic/turning/survey.h"

#include <stdlib.h>
#include <string.h>

#include "kinetic/turning/harmonics.h"

enum { NUMBERS = sizeof(Survey) / sizeof(double) };

#define LARGEST_TERM 0x1p44 // leaves room in 64 bits for any number of columns

// A harmonic's mode at -k is the conjugate of its negative's at k. Its four modes at (+-kx, +-ky)
// are each given their root mean square, which saves roots and never understates their sum.
void survey_column(const Space *space, int column, const Complex *modes, Survey *surveys) {
    const Problem *problem = space->problem;
    const Spectrum *spectrum = &space->spectrum;
    const int top = problem_top_mode(problem);
    const int lowest = shell_of(spectrum_kx(spectrum, column), spectrum->top_x);
    const double weight = space_multiplicity(space, column);
    memset(surveys, 0, (size_t)(top + 1) * sizeof *surveys);
    for (int m = 0; m <= top; m++) {
        const Complex *above = modes + harmonic_slot(problem, m) * spectrum->line;
        const Complex *below = modes + harmonic_slot(problem, -m) * spectrum->line;
        const double scale = 0.5 * square(harmonic_scale(problem, m));
        for (int shell = lowest, ky = 0; shell < WAVE_SHELLS; shell++) {
            double amplitude = 0;
            double energy = 0;
            for (const int last = shell_edge(shell, spectrum->top_y); ky <= last; ky++) {
                const size_t mirror = spectrum->line - (size_t)ky;
                const double up = norm_squared(above[ky]) + norm_squared(below[ky]);
                const double down =
                    ky ? norm_squared(above[mirror]) + norm_squared(below[mirror]) : 0;
                amplitude += sqrt((ky ? 2 : 1) * scale * (up + down));
                energy += scale * (up + down);
            }
            surveys[m].amplitudes.at[shell] = weight * amplitude;
            surveys[m].energies.at[shell] = weight * energy;
        }
    }
}

// Each sum is of whole numbers, in a unit that its largest term sets.
void survey_sum(const Space *space, const Survey *by_column, size_t count, Survey *sums) {
    const size_t numbers = count * NUMBERS;
    const size_t columns = (size_t)space->spectrum.columns;
    const double *terms = (const double *)by_column;
    double *largest = memset(sums, 0, count * sizeof *sums);
    for (size_t column = 0; column < columns; column++) {
        for (size_t i = 0; i < numbers; i++) {
            const double term = terms[column * numbers + i];
            largest[i] = isnan(term) ? HUGE_VAL : term > largest[i] ? term : largest[i];
        }
    }
    team_reduce_reals(space->team, REDUCE_MAX, largest, numbers);
    SCOPED int64_t *units = allocate(numbers, sizeof *units);
    for (size_t i = 0; i < numbers; i++) {
        const double scale = LARGEST_TERM / largest[i];
        for (size_t column = 0; scale > 0 && isfinite(scale) && column < columns; column++) {
            units[i] += (int64_t)(terms[column * numbers + i] * scale);
        }
    }
    team_reduce(space->team, REDUCE_SUM, units, numbers);
    for (size_t i = 0; i < numbers; i++) {
        largest[i] *= units[i] ? (double)units[i] / LARGEST_TERM : 1;
    }
}
