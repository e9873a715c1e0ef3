#include "kinetic/coupling.h"

#include <gsl/gsl_integration.h>
#include <stdlib.h>
#include <string.h>

enum { PANEL_POINTS = 20, STENCIL = 16 };

// Samples per half period of the fastest oscillation in k, which the kernel's range sets.
#define OVERSAMPLING 6

// Adds weight * J_n(x) for every order, by the downward recurrence, which is the stable one.
static void add_bessels(double *sums, int orders, double x, double weight) {
    if (x == 0) {
        sums[0] += weight;
        return;
    }
    // Higher orders are below round-off, and would underflow.
    const int top = (int)fmin(orders - 1, x + 12 * cbrt(x) + 8);
    double above = jn(top + 1, x);
    double value = jn(top, x);
    const double two_over_x = 2 / x;
    for (int order = top; order >= 0; order--) {
        sums[order] += weight * value;
        const double below = order * two_over_x * value - above;
        above = value;
        value = below;
    }
}

// Gauss-Legendre on panels no longer than two widths or two wavelengths.
static void integrate(const InteractionKeys *keys, const gsl_integration_glfixed_table *rule,
                      double k, int orders, double *sums) {
    const double d = keys->distance;
    const double m = keys->width;
    const double area = kernel_area(keys);
    const double inner = fmax(d - 6 * m, 0);
    const double length = interaction_range(keys) - inner;
    const int panels = (int)ceil(length * fmax(0.5 / m, k / (4 * M_PI)));
    for (int panel = 0; panel < panels; panel++) {
        for (size_t point = 0; point < PANEL_POINTS; point++) {
            double r = 0;
            double weight = 0;
            gsl_integration_glfixed_point(inner + length * panel / panels,
                                          inner + length * (panel + 1) / panels, point, &r, &weight,
                                          rule);
            add_bessels(sums, orders, k * r,
                        2 * M_PI * r * weight * exp(-square((r - d) / m)) / area);
        }
    }
}

Hankel hankel_new(const InteractionKeys *keys, int orders, double top_k) {
    Hankel hankel = {.orders = orders, .spacing = M_PI / (OVERSAMPLING * interaction_range(keys))};
    hankel.samples = (size_t)(top_k / hankel.spacing) + STENCIL;
    hankel.table = allocate(hankel.samples * (size_t)orders, sizeof *hankel.table);
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(PANEL_POINTS);
#pragma omp parallel for schedule(dynamic, 8)
    for (size_t sample = 0; sample < hankel.samples; sample++) {
        integrate(keys, rule, (double)sample * hankel.spacing, orders,
                  hankel.table + sample * (size_t)orders);
    }
    gsl_integration_glfixed_table_free(rule);
    return hankel;
}

void hankel_release(Hankel *hankel) {
    free(hankel->table);
}

// Lagrange's polynomial through the nearest samples. Those at negative k follow from parity.
void hankel_at(const Hankel *hankel, double k, double *values) {
    const double place = k / hankel->spacing;
    const int first = (int)place - STENCIL / 2 + 1;
    memset(values, 0, (size_t)hankel->orders * sizeof *values);
    for (int sample = first; sample < first + STENCIL; sample++) {
        double numerator = 1;
        double denominator = 1;
        for (int other = first; other < first + STENCIL; other++) {
            numerator *= other == sample ? 1 : place - other;
            denominator *= other == sample ? 1 : sample - other;
        }
        const double weight = numerator / denominator;
        const double *row = hankel->table + (size_t)abs(sample) * (size_t)hankel->orders;
        for (int order = 0; order < hankel->orders; order++) {
            values[order] += (sample < 0 && order % 2 ? -weight : weight) * row[order];
        }
    }
}

double hankel_peak(const Hankel *hankel, int order) {
    double peak = 0;
    for (size_t sample = 0; sample < hankel->samples; sample++) {
        peak = fmax(peak, fabs(hankel->table[sample * (size_t)hankel->orders + (size_t)order]));
    }
    return peak;
}
