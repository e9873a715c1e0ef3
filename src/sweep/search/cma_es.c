// The constants and symbols are those of Hansen, "The CMA Evolution Strategy: A Tutorial" (2016),
// with positive weights.
#include "sweep/search/cma_es.h"

#include <gsl/gsl_eigen.h>
#include <stdlib.h>
#include <string.h>

#include "base/maths/random.h"

// In units of the cube's side: the first and widest spread, and the narrowest.
#define WIDEST 0.3
#define NARROWEST 1e-9

typedef struct {
    double at[MAX_AXES];
} Point;

struct CmaEs {
    size_t n, offspring, parents;
    int64_t seed;
    double *weights;
    double effective_parents;
    Point mean, step_path, shape_path;
    double step;
    gsl_matrix *covariance, *basis; // the second's columns are the first's eigenvectors
    gsl_vector *variances;
    LIST(Point) means;  // of every generation so far
    size_t first_noisy; // the first generation in which noise hid the differences, or SIZE_MAX
};

static void decompose(CmaEs *cma) {
    gsl_matrix *copy = gsl_matrix_alloc(cma->n, cma->n);
    gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc(cma->n);
    gsl_matrix_memcpy(copy, cma->covariance);
    gsl_eigen_symmv(copy, cma->variances, cma->basis, workspace);
    gsl_eigen_symmv_free(workspace);
    gsl_matrix_free(copy);
    // The covariance's scale is moved into the step size, so that WIDEST and NARROWEST bound the
    // real spread.
    const double largest = gsl_vector_max(cma->variances);
    gsl_matrix_scale(cma->covariance, 1 / largest);
    for (size_t i = 0; i < cma->n; i++) {
        gsl_vector_set(cma->variances, i, fmax(gsl_vector_get(cma->variances, i) / largest, 1e-14));
        cma->shape_path.at[i] /= sqrt(largest);
    }
    cma->step = clamp(cma->step * sqrt(largest), NARROWEST, WIDEST);
}

CmaEs *cma_es_new(size_t dimensions, size_t offspring, int64_t seed) {
    CmaEs *cma = allocate(1, sizeof *cma);
    const size_t parents = offspring / 2;
    *cma = (CmaEs){dimensions,
                   offspring,
                   parents,
                   seed,
                   allocate(parents, sizeof(double)),
                   .step = WIDEST,
                   .covariance = gsl_matrix_alloc(dimensions, dimensions),
                   .basis = gsl_matrix_alloc(dimensions, dimensions),
                   .variances = gsl_vector_alloc(dimensions),
                   .first_noisy = SIZE_MAX};
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < parents; i++) {
        cma->weights[i] = log((double)parents + 0.5) - log((double)i + 1);
        sum += cma->weights[i];
    }
    for (size_t i = 0; i < parents; i++) {
        cma->weights[i] /= sum;
        squares += square(cma->weights[i]);
    }
    cma->effective_parents = 1 / squares;
    for (size_t i = 0; i < dimensions; i++) {
        cma->mean.at[i] = 0.5;
    }
    gsl_matrix_set_identity(cma->covariance);
    decompose(cma);
    return cma;
}

void cma_es_release(CmaEs *cma) {
    gsl_matrix_free(cma->covariance);
    gsl_matrix_free(cma->basis);
    gsl_vector_free(cma->variances);
    free(cma->weights);
    free(cma->means.items);
    free(cma);
}

double reflected(double coordinate) {
    return fabs(coordinate - 2 * rint(coordinate / 2));
}

// Multiplies by a power of the covariance.
static Point transformed(const CmaEs *cma, const Point *vector, double power) {
    Point result = {0};
    for (size_t k = 0; k < cma->n; k++) {
        double along = 0;
        for (size_t i = 0; i < cma->n; i++) {
            along += gsl_matrix_get(cma->basis, i, k) * vector->at[i];
        }
        along *= pow(gsl_vector_get(cma->variances, k), power);
        for (size_t i = 0; i < cma->n; i++) {
            result.at[i] += gsl_matrix_get(cma->basis, i, k) * along;
        }
    }
    return result;
}

void cma_es_propose(const CmaEs *cma, int64_t number, double *point) {
    Point normal = {0};
    for (size_t i = 0; i < cma->n; i++) {
        normal.at[i] =
            random_normal((RandomKey){cma->seed, RANDOM_SEARCH, (int64_t)i, number}, 2).x;
    }
    const Point shaped = transformed(cma, &normal, 0.5);
    for (size_t i = 0; i < cma->n; i++) {
        point[i] = reflected(cma->mean.at[i] + cma->step * shaped.at[i]);
    }
}

static double length_of(const CmaEs *cma, const Point *vector) {
    double squares = 0;
    for (size_t i = 0; i < cma->n; i++) {
        squares += square(vector->at[i]);
    }
    return sqrt(squares);
}

// The step from the mean to a point. Its length is capped, since a point reflected at the cube's
// face, or proposed before the last updates, may lie where the distribution would never have put
// it.
static Point step_to(const CmaEs *cma, const double *point) {
    Point step = {0};
    for (size_t i = 0; i < cma->n; i++) {
        step.at[i] = (point[i] - cma->mean.at[i]) / cma->step;
    }
    const Point white = transformed(cma, &step, -0.5);
    const double scale = fmin((sqrt((double)cma->n) + 2) / length_of(cma, &white), 1);
    for (size_t i = 0; i < cma->n; i++) {
        step.at[i] *= scale;
    }
    return step;
}

typedef struct {
    double loss;
    size_t index;
} Ranked;

static int by_loss(const void *a, const void *b) {
    const Ranked *first = a;
    const Ranked *second = b;
    return first->loss != second->loss    ? (first->loss > second->loss ? 1 : -1)
           : first->index > second->index ? 1
                                          : -1;
}

// The steps to the better points, best first. The caller frees them.
static Point *select_steps(const CmaEs *cma, const double *points, const double *losses) {
    SCOPED Ranked *ranking = allocate(cma->offspring, sizeof *ranking);
    for (size_t i = 0; i < cma->offspring; i++) {
        ranking[i] = (Ranked){losses[i], i};
    }
    qsort(ranking, cma->offspring, sizeof *ranking, by_loss);
    Point *steps = allocate(cma->parents, sizeof *steps);
    for (size_t i = 0; i < cma->parents; i++) {
        steps[i] = step_to(cma, points + ranking[i].index * cma->n);
    }
    return steps;
}

static void adapt_shape(CmaEs *cma, const Point *steps, const Point *shift, bool path_is_long) {
    const double n = (double)cma->n;
    const double mu = cma->effective_parents;
    const double c_c = (4 + mu / n) / (n + 4 + 2 * mu / n);
    const double c_1 = 2 / (square(n + 1.3) + mu);
    const double c_mu = fmin(1 - c_1, 2 * (mu - 1.75 + 1 / mu) / (square(n + 2) + mu));
    double *path = cma->shape_path.at;
    for (size_t i = 0; i < cma->n; i++) {
        path[i] =
            (1 - c_c) * path[i] + (path_is_long ? 0 : sqrt(c_c * (2 - c_c) * mu) * shift->at[i]);
    }
    for (size_t i = 0; i < cma->n; i++) {
        for (size_t j = 0; j < cma->n; j++) {
            double *entry = gsl_matrix_ptr(cma->covariance, i, j);
            *entry = fmax(1 - c_1 - c_mu, 1e-3) * *entry + c_1 * path[i] * path[j];
            for (size_t k = 0; k < cma->parents; k++) {
                *entry += c_mu * cma->weights[k] * steps[k].at[i] * steps[k].at[j];
            }
        }
    }
}

// Cumulative step-size adaptation. Returns the path's length over that expected without selection.
static double adapt_step(CmaEs *cma, const Point *shift, double *factor) {
    const double n = (double)cma->n;
    const double mu = cma->effective_parents;
    const double c_sigma = (mu + 2) / (n + mu + 5);
    const double damping = 1 + 2 * fmax(sqrt((mu - 1) / (n + 1)) - 1, 0) + c_sigma;
    const Point white = transformed(cma, shift, -0.5);
    for (size_t i = 0; i < cma->n; i++) {
        cma->step_path.at[i] =
            (1 - c_sigma) * cma->step_path.at[i] + sqrt(c_sigma * (2 - c_sigma) * mu) * white.at[i];
    }
    const double ratio =
        length_of(cma, &cma->step_path) / (sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)));
    *factor = exp(c_sigma / damping * (ratio - 1));
    return ratio;
}

// Whether chance explains a third or more of the variance among the losses.
static bool is_noisy(const double *losses, size_t count, double noise) {
    double finite = 0;
    double mean = 0;
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(losses[i])) {
            const double before = losses[i] - mean;
            mean += before / ++finite;
            squares += before * (losses[i] - mean);
        }
    }
    return noise > 0 && squares < 3 * noise * (finite - 1);
}

// Left to itself the spread would shrink until only noise chose the parents. So when noise begins
// to hide the differences the spread grows instead, and the estimate averages over generations.
void cma_es_learn(CmaEs *cma, const double *points, const double *losses, double noise) {
    SCOPED Point *steps = select_steps(cma, points, losses);
    Point shift = {0};
    for (size_t i = 0; i < cma->n; i++) {
        for (size_t k = 0; k < cma->parents; k++) {
            shift.at[i] += cma->weights[k] * steps[k].at[i];
        }
        cma->mean.at[i] = clamp(cma->mean.at[i] + cma->step * shift.at[i], 0, 1);
    }
    double factor = 1;
    const double ratio = adapt_step(cma, &shift, &factor);
    if (is_noisy(losses, cma->offspring, noise)) {
        cma->first_noisy =
            cma->first_noisy < cma->means.count ? cma->first_noisy : cma->means.count;
        factor = 1.2;
    } else {
        adapt_shape(cma, steps, &shift, ratio > 1.4 + 2 / ((double)cma->n + 1));
    }
    cma->step *= factor;
    decompose(cma);
    LIST_PUSH(cma->means, cma->mean);
}

void cma_es_estimate(const CmaEs *cma, double *point) {
    const size_t count = cma->means.count;
    memcpy(point, cma->mean.at, cma->n * sizeof *point);
    const size_t first = cma->first_noisy < count ? (2 * cma->first_noisy + count) / 3 : count;
    for (size_t k = first; k < count; k++) {
        for (size_t i = 0; i < cma->n; i++) {
            point[i] += (cma->means.items[k].at[i] - point[i]) / (double)(k - first + 1);
        }
    }
}
