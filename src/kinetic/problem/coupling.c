#include "kinetic/problem/coupling.h"

#include <gsl/gsl_integration.h>
#include <stdlib.h>

// Enough points for the trapezoidal rule to reach round-off: the blind zone's harmonics fall by a
// factor of e in about every 2 c / pi orders, where c is its steepness.
static int quadrature_points(const InteractionKeys *keys, int top) {
    return 64 + 8 * top + (isnan(keys->blind_zone) ? 0 : (int)(30 * keys->blind_steepness));
}

double blind_factor(const InteractionKeys *keys, double cosine) {
    const double edge = cosine + 1 - keys->blind_zone / M_PI;
    return isnan(keys->blind_zone) ? 1 : 0.5 * tanh(keys->blind_steepness * edge) + 0.5;
}

static double mean_over_angles(const InteractionKeys *keys, int points) {
    double mean = 0;
    for (int i = 0; i < points; i++) {
        mean += blind_factor(keys, cos(2 * M_PI * i / points)) / points;
    }
    return mean;
}

double blind_mean(const InteractionKeys *keys) {
    return mean_over_angles(keys, quadrature_points(keys, 0));
}

// Adds one angle's share of the harmonics of Ko (g_m exp(i m turn) - 1): gain, less loss.
static void add_angle(Coupling *coupling, double angle, double share) {
    const InteractionKeys *keys = coupling->keys;
    const int top = coupling->top;
    const double orientation = 1 + (keys->kind == REPULSION ? 1 : -1) * cos(angle);
    const double scale = keys->strength * orientation * share;
    const double lever = keys->turning_law == LAW_LINEAR ? angle : sin(angle);
    double cosines[MAX_HEADINGS + 1];
    double sines[MAX_HEADINGS + 1];
    for (int n = 0; n <= 2 * top; n++) {
        cosines[n] = cos(n * angle);
        sines[n] = sin(n * angle);
    }
    for (int m = 1; m <= top; m++) {
        const double accuracy = exp(-square(m * keys->spread) / 4);
        const double turn = m * keys->turning * lever;
        const double even = scale * (accuracy * cos(turn) - 1);
        const double odd = scale * accuracy * sin(turn);
        double *weights = coupling->weights + (m * (4 * top + 1) + 2 * top);
        weights[0] += even;
        for (int n = 1; n <= 2 * top; n++) {
            weights[n] += even * cosines[n] + odd * sines[n];
            weights[-n] += even * cosines[n] - odd * sines[n];
        }
    }
}

// Alignment depends on the neighbour's heading, but the blind zone on its bearing, so for alignment
// the blind zone is kept out of the weights.
static double sight_in_weights(const InteractionKeys *keys, double angle, double mean) {
    return keys->kind == ALIGNMENT ? 1 : blind_factor(keys, cos(angle)) / mean;
}

static void add_sine_law(Coupling *coupling, int points, double mean) {
    for (int i = 0; i < points; i++) {
        const double angle = 2 * M_PI * i / points;
        add_angle(coupling, angle, sight_in_weights(coupling->keys, angle, mean) / points);
    }
}

// This law jumps at an angle of pi, where the trapezoidal rule would lose its accuracy. So panels
// of Gauss-Legendre points cover 0 to pi, which is enough since the integrand is even.
static void add_linear_law(Coupling *coupling, int points, double mean) {
    enum { ORDER = 16 };
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(ORDER);
    const int panels = points / ORDER + 1;
    for (int panel = 0; panel < panels; panel++) {
        for (size_t i = 0; i < ORDER; i++) {
            double angle = 0;
            double weight = 0;
            gsl_integration_glfixed_point(M_PI * panel / panels, M_PI * (panel + 1) / panels, i,
                                          &angle, &weight, rule);
            add_angle(coupling, angle,
                      sight_in_weights(coupling->keys, angle, mean) * weight / M_PI);
        }
    }
    gsl_integration_glfixed_table_free(rule);
}

Coupling coupling_new(const InteractionKeys *keys, int top, double top_k) {
    const int orders = keys->kind != ALIGNMENT ? 2 * top + 1 : needs_pairs(keys) ? 3 * top + 1 : 1;
    Coupling coupling = {
        keys, top, allocate((size_t)(top + 1) * (size_t)(4 * top + 1), sizeof(double)),
        allocate(3 * (size_t)top + 1, sizeof(double)), hankel_new(keys, orders, top_k)};
    const int points = quadrature_points(keys, top);
    const double mean = mean_over_angles(keys, points);
    (keys->turning_law == LAW_LINEAR ? add_linear_law : add_sine_law)(&coupling, points, mean);
    for (int i = 0; i < points; i++) {
        const double angle = 2 * M_PI * i / points;
        const double seen = blind_factor(keys, cos(angle)) / mean;
        for (int p = 0; p <= 3 * top; p++) {
            coupling.blind[p] += seen * cos(p * angle) / points;
        }
    }
    return coupling;
}

void coupling_release(Coupling *coupling) {
    free(coupling->weights);
    free(coupling->blind);
    hankel_release(&coupling->hankel);
}
