// The first-order estimator is that of Saltelli and others (2010), and the total one Jansen's
// (1999). The intervals are bootstrap percentiles, which treat the samples as independent and so
// are on the wide side for Sobol's even points.
#include "sweep/report/tables.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#include "base/maths/vec3.h"
#include "base/memory.h"
#include "store/files/checksum.h"

enum { RESAMPLES = 400 };

// What a sample adds to each sum: the variance, then each axis's two numerators. They are taken
// about the mean, without which the first-order estimate is poor. The caller frees it.
static double *terms_of(const double *results, size_t samples, size_t axes, size_t *count) {
    const size_t width = axes + 2;
    SCOPED size_t *whole = allocate(samples, sizeof *whole);
    double mean = 0;
    for (size_t sample = 0; sample < samples; sample++) {
        double sum = 0;
        for (size_t i = 0; i < width; i++) {
            sum += results[sample * width + i];
        }
        if (isfinite(sum)) {
            whole[(*count)++] = sample;
            mean += ((results[sample * width] + results[sample * width + 1]) / 2 - mean) /
                    (double)*count;
        }
    }
    double *terms = allocate(*count, (1 + ORDERS * axes) * sizeof *terms);
    double *term = terms;
    for (size_t i = 0; i < *count; i++) {
        const double *row = results + whole[i] * width;
        const double variance = (square(row[0] - mean) + square(row[1] - mean)) / 2;
        *term++ = variance > square(1e-12 * mean) ? variance : 0; // or it is only rounding
        for (size_t axis = 0; axis < axes; axis++) {
            *term++ = (row[1] - mean) * (row[2 + axis] - row[0]);
            *term++ = square(row[2 + axis] - row[0]) / 2;
        }
    }
    return terms;
}

// Round 0 takes every sample once, and the others draw them at random.
static void add_up(const double *terms, size_t count, size_t width, uint64_t round, double *sums) {
    for (size_t i = 0; i < count; i++) {
        const double *row = terms + (round == 0 ? i : scramble(round << 32 | i) % count) * width;
        for (size_t k = 0; k < width; k++) {
            sums[k] += row[k];
        }
    }
}

size_t sobol_indices(const double *results, size_t samples, size_t axes, SobolIndices *indices) {
    const size_t width = 1 + ORDERS * axes;
    size_t count = 0;
    SCOPED double *terms = terms_of(results, samples, axes, &count);
    SCOPED double *sums = allocate(1 + RESAMPLES, width * sizeof *sums);
    add_up(terms, count, width, 0, sums);
    count = count >= 2 && sums[0] > 0 ? count : 0;
    for (size_t round = 1; round <= RESAMPLES; round++) {
        add_up(terms, count, width, round, sums + round * width);
    }
    for (size_t k = 1; count > 0 && k < width; k++) {
        double shares[RESAMPLES];
        for (size_t round = 1; round <= RESAMPLES; round++) {
            shares[round - 1] =
                sums[round * width] > 0 ? sums[round * width + k] / sums[round * width] : 0;
        }
        gsl_sort(shares, 1, RESAMPLES);
        indices[(k - 1) / ORDERS].of[(k - 1) % ORDERS] = (Estimate){
            sums[k] / sums[0], gsl_stats_quantile_from_sorted_data(shares, 1, RESAMPLES, 0.025),
            gsl_stats_quantile_from_sorted_data(shares, 1, RESAMPLES, 0.975)};
    }
    return count;
}
