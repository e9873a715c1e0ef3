// The constants and symbols are those of Hansen's tutorial on the method, with positive weights.
#include "sweep/search/evolution.h"

#include <gsl/gsl_eigen.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

// In units of the cube's side: the first and widest spread, and the narrowest.
#define WIDEST 0.3
#define NARROWEST 1e-9

typedef struct {
    double at[MAX_AXES];
} Point;

struct Evolution {
    size_t n, offspring, parents;
    int64_t seed;
    double *weights;
    double effective_parents;
    Point mean, step_path, shape_path;
    double step;
    gsl_matrix *covariance, *basis; // the second's columns are the first's eigenvectors
    gsl_vector *variances;
    LIST(Point) means;  // of every generation so far
    size_t first_noisy; // the first in which noise hid the differences; SIZE_MAX if none
};

static void decompose(Evolution *evolution) {
    gsl_matrix *copy = gsl_matrix_alloc(evolution->n, evolution->n);
    gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc(evolution->n);
    gsl_matrix_memcpy(copy, evolution->covariance);
    gsl_eigen_symmv(copy, evolution->variances, evolution->basis, workspace);
    gsl_eigen_symmv_free(workspace);
    gsl_matrix_free(copy);
    // The overall scale is moved into the step, so that the limits on that mean something.
    const double largest = gsl_vector_max(evolution->variances);
    gsl_matrix_scale(evolution->covariance, 1 / largest);
    for (size_t i = 0; i < evolution->n; i++) {
        gsl_vector_set(evolution->variances, i,
                       fmax(gsl_vector_get(evolution->variances, i) / largest, 1e-14));
        evolution->shape_path.at[i] /= sqrt(largest);
    }
    evolution->step = clamp(evolution->step * sqrt(largest), NARROWEST, WIDEST);
}

Evolution *evolution_new(size_t dimensions, size_t offspring, int64_t seed) {
    Evolution *evolution = allocate(1, sizeof *evolution);
    const size_t parents = offspring / 2;
    *evolution = (Evolution){dimensions,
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
        evolution->weights[i] = log((double)parents + 0.5) - log((double)i + 1);
        sum += evolution->weights[i];
    }
    for (size_t i = 0; i < parents; i++) {
        evolution->weights[i] /= sum;
        squares += square(evolution->weights[i]);
    }
    evolution->effective_parents = 1 / squares;
    for (size_t i = 0; i < dimensions; i++) {
        evolution->mean.at[i] = 0.5;
    }
    gsl_matrix_set_identity(evolution->covariance);
    decompose(evolution);
    return evolution;
}

void evolution_release(Evolution *evolution) {
    gsl_matrix_free(evolution->covariance);
    gsl_matrix_free(evolution->basis);
    gsl_vector_free(evolution->variances);
    free(evolution->weights);
    free(evolution->means.items);
    free(evolution);
}

double reflected(double coordinate) {
    return fabs(coordinate - 2 * rint(coordinate / 2));
}

// Multiplies by a power of the covariance.
static Point transformed(const Evolution *evolution, const Point *vector, double power) {
    Point result = {0};
    for (size_t k = 0; k < evolution->n; k++) {
        double along = 0;
        for (size_t i = 0; i < evolution->n; i++) {
            along += gsl_matrix_get(evolution->basis, i, k) * vector->at[i];
        }
        along *= pow(gsl_vector_get(evolution->variances, k), power);
        for (size_t i = 0; i < evolution->n; i++) {
            result.at[i] += gsl_matrix_get(evolution->basis, i, k) * along;
        }
    }
    return result;
}

void evolution_propose(const Evolution *evolution, int64_t number, double *point) {
    Point normal = {0};
    for (size_t i = 0; i < evolution->n; i++) {
        normal.at[i] =
            random_normal((RandomKey){evolution->seed, RANDOM_SEARCH, (int64_t)i, number}, 2).x;
    }
    const Point shaped = transformed(evolution, &normal, 0.5);
    for (size_t i = 0; i < evolution->n; i++) {
        point[i] = reflected(evolution->mean.at[i] + evolution->step * shaped.at[i]);
    }
}

static double length_of(const Evolution *evolution, const Point *vector) {
    double squares = 0;
    for (size_t i = 0; i < evolution->n; i++) {
        squares += square(vector->at[i]);
    }
    return sqrt(squares);
}

// A point that was reflected may lie where the distribution would never have put it, and must not
// count for more than one that it would.
static Point step_to(const Evolution *evolution, const double *point) {
    Point step = {0};
    for (size_t i = 0; i < evolution->n; i++) {
        step.at[i] = (point[i] - evolution->mean.at[i]) / evolution->step;
    }
    const Point white = transformed(evolution, &step, -0.5);
    const double scale = fmin((sqrt((double)evolution->n) + 2) / length_of(evolution, &white), 1);
    for (size_t i = 0; i < evolution->n; i++) {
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
static Point *select_steps(const Evolution *evolution, const double *points, const double *losses) {
    Ranked *ranking = allocate(evolution->offspring, sizeof *ranking);
    for (size_t i = 0; i < evolution->offspring; i++) {
        ranking[i] = (Ranked){losses[i], i};
    }
    qsort(ranking, evolution->offspring, sizeof *ranking, by_loss);
    Point *steps = allocate(evolution->parents, sizeof *steps);
    for (size_t i = 0; i < evolution->parents; i++) {
        steps[i] = step_to(evolution, points + ranking[i].index * evolution->n);
    }
    free(ranking);
    return steps;
}

static void adapt_shape(Evolution *evolution, const Point *steps, const Point *shift,
                        bool path_is_long) {
    const double n = (double)evolution->n;
    const double mu = evolution->effective_parents;
    const double c_c = (4 + mu / n) / (n + 4 + 2 * mu / n);
    const double c_1 = 2 / (square(n + 1.3) + mu);
    const double c_mu = fmin(1 - c_1, 2 * (mu - 1.75 + 1 / mu) / (square(n + 2) + mu));
    double *path = evolution->shape_path.at;
    for (size_t i = 0; i < evolution->n; i++) {
        path[i] =
            (1 - c_c) * path[i] + (path_is_long ? 0 : sqrt(c_c * (2 - c_c) * mu) * shift->at[i]);
    }
    for (size_t i = 0; i < evolution->n; i++) {
        for (size_t j = 0; j < evolution->n; j++) {
            double *entry = gsl_matrix_ptr(evolution->covariance, i, j);
            *entry = fmax(1 - c_1 - c_mu, 1e-3) * *entry + c_1 * path[i] * path[j];
            for (size_t k = 0; k < evolution->parents; k++) {
                *entry += c_mu * evolution->weights[k] * steps[k].at[i] * steps[k].at[j];
            }
        }
    }
}

// Returns the length of the path over that of a random one.
static double adapt_step(Evolution *evolution, const Point *shift, double *factor) {
    const double n = (double)evolution->n;
    const double mu = evolution->effective_parents;
    const double c_sigma = (mu + 2) / (n + mu + 5);
    const double damping = 1 + 2 * fmax(sqrt((mu - 1) / (n + 1)) - 1, 0) + c_sigma;
    const Point white = transformed(evolution, shift, -0.5);
    for (size_t i = 0; i < evolution->n; i++) {
        evolution->step_path.at[i] = (1 - c_sigma) * evolution->step_path.at[i] +
                                     sqrt(c_sigma * (2 - c_sigma) * mu) * white.at[i];
    }
    const double ratio = length_of(evolution, &evolution->step_path) /
                         (sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)));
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
void evolution_learn(Evolution *evolution, const double *points, const double *losses,
                     double noise) {
    Point *steps = select_steps(evolution, points, losses);
    Point shift = {0};
    for (size_t i = 0; i < evolution->n; i++) {
        for (size_t k = 0; k < evolution->parents; k++) {
            shift.at[i] += evolution->weights[k] * steps[k].at[i];
        }
        evolution->mean.at[i] = clamp(evolution->mean.at[i] + evolution->step * shift.at[i], 0, 1);
    }
    double factor = 1;
    const double ratio = adapt_step(evolution, &shift, &factor);
    if (is_noisy(losses, evolution->offspring, noise)) {
        evolution->first_noisy = evolution->first_noisy < evolution->means.count
                                     ? evolution->first_noisy
                                     : evolution->means.count;
        factor = 1.2;
    } else {
        adapt_shape(evolution, steps, &shift, ratio > 1.4 + 2 / ((double)evolution->n + 1));
    }
    evolution->step *= factor;
    decompose(evolution);
    LIST_PUSH(evolution->means, evolution->mean);
    free(steps);
}

void evolution_estimate(const Evolution *evolution, double *point) {
    const size_t count = evolution->means.count;
    memcpy(point, evolution->mean.at, evolution->n * sizeof *point);
    const size_t first =
        evolution->first_noisy < count ? (2 * evolution->first_noisy + count) / 3 : count;
    for (size_t k = first; k < count; k++) {
        for (size_t i = 0; i < evolution->n; i++) {
            point[i] += (evolution->means.items[k].at[i] - point[i]) / (double)(k - first + 1);
        }
    }
}
