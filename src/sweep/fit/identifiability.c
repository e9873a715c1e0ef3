#include "sweep/fit/identifiability.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_eigen.h>

#include "base/maths/vec3.h"

// With the mean of each column taken off.
static gsl_matrix *centred(const double *values, size_t rows, size_t columns) {
    gsl_matrix *matrix = gsl_matrix_alloc(rows, columns);
    for (size_t column = 0; column < columns; column++) {
        double sum = 0;
        for (size_t row = 0; row < rows; row++) {
            sum += values[row * columns + column];
        }
        for (size_t row = 0; row < rows; row++) {
            gsl_matrix_set(matrix, row, column,
                           values[row * columns + column] - sum / (double)rows);
        }
    }
    return matrix;
}

static gsl_matrix *product(CBLAS_TRANSPOSE_t of_a, const gsl_matrix *a, CBLAS_TRANSPOSE_t of_b,
                           const gsl_matrix *b) {
    gsl_matrix *result = gsl_matrix_calloc(of_a == CblasTrans ? a->size2 : a->size1,
                                           of_b == CblasTrans ? b->size1 : b->size2);
    gsl_blas_dgemm(of_a, of_b, 1, a, b, 0, result);
    return result;
}

// Of a symmetric matrix, with its negative eigenvalues taken as 0, and `shift` added to all.
static gsl_matrix *shifted_power(const gsl_matrix *matrix, double shift, double power) {
    const size_t size = matrix->size1;
    gsl_matrix *scaled = gsl_matrix_alloc(size, size);
    gsl_matrix *basis = gsl_matrix_alloc(size, size);
    gsl_vector *values = gsl_vector_alloc(size);
    gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc(size);
    gsl_matrix_memcpy(scaled, matrix);
    gsl_eigen_symmv(scaled, values, basis, workspace);
    gsl_matrix_memcpy(scaled, basis);
    for (size_t i = 0; i < size; i++) {
        gsl_vector_view column = gsl_matrix_column(scaled, i);
        gsl_vector_scale(&column.vector, pow(fmax(gsl_vector_get(values, i), 0) + shift, power));
    }
    gsl_matrix *result = product(CblasNoTrans, scaled, CblasTrans, basis);
    gsl_eigen_symmv_free(workspace);
    gsl_vector_free(values);
    gsl_matrix_free(basis);
    gsl_matrix_free(scaled);
    return result;
}

// The Fisher information of the slopes. Their own noise would add to it and so seem to pin every
// key, so twice its expected share is taken off.
static gsl_matrix *information(const FitSamples *samples) {
    gsl_matrix *places = centred(samples->coordinates, samples->count, samples->keys);
    gsl_matrix *misses = centred(samples->misses, samples->count, samples->goals);
    gsl_matrix *normal = product(CblasTrans, places, CblasNoTrans, places);
    gsl_matrix *inverse = shifted_power(normal, 1e-12, -1);
    gsl_matrix *moments = product(CblasTrans, places, CblasNoTrans, misses);
    gsl_matrix *slopes = product(CblasNoTrans, inverse, CblasNoTrans, moments);
    gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, -1, places, slopes, 1, misses);
    double residue = 0;
    for (size_t i = 0; i < samples->count * samples->goals; i++) {
        residue += square(misses->data[i]);
    }
    gsl_matrix *result = product(CblasNoTrans, slopes, CblasTrans, slopes);
    gsl_matrix_scale(inverse, 2 * residue / (double)(samples->count - samples->keys - 1));
    gsl_matrix_sub(result, inverse);
    gsl_matrix *const used[] = {places, misses, normal, inverse, moments, slopes};
    for (size_t i = 0; i < sizeof used / sizeof(gsl_matrix *); i++) {
        gsl_matrix_free(used[i]);
    }
    return result;
}

void find_key_spreads(const FitSamples *samples, KeySpread *spreads) {
    gsl_matrix *known = information(samples);
    gsl_matrix *precision = shifted_power(known, 1 / square(PRIOR_SPREAD), 1);
    gsl_matrix *covariance = shifted_power(known, 1 / square(PRIOR_SPREAD), -1);
    for (size_t i = 0; i < samples->keys; i++) {
        spreads[i] = (KeySpread){sqrt(gsl_matrix_get(covariance, i, i)),
                                 1 / sqrt(gsl_matrix_get(precision, i, i)), i};
        double closest = 0;
        for (size_t j = 0; j < samples->keys; j++) {
            const double tie =
                square(gsl_matrix_get(covariance, i, j)) / gsl_matrix_get(covariance, j, j);
            if (j != i && tie > closest) {
                closest = tie;
                spreads[i].partner = j;
            }
        }
    }
    gsl_matrix_free(covariance);
    gsl_matrix_free(precision);
    gsl_matrix_free(known);
}
