#include "kinetic/problem/coupling.h"

#include <gsl/gsl_integration.h>
#include <stdlib.h>
#include <string.h>

enum { PANEL_POINTS = 20, STENCIL = 16 };
enum { MOST_ORDERS = 2 * MAX_HEADINGS }; // with those above the highest, where a recurrence starts

// Samples per half period of the fastest oscillation in k, which the kernel's range sets.
#define OVERSAMPLING 6

// A panel's points go through the recurrence for J_n together, so that it is vectorised.
typedef struct {
    double at[PANEL_POINTS];
} PanelValues;

// J_(n - 1) + J_(n + 1) = 2 n J_n / x gives either neighbour from the other.
static void recur(PanelValues *restrict next, const PanelValues *values, const PanelValues *other,
                  int order, const PanelValues *two_over_x) {
    for (int i = 0; i < PANEL_POINTS; i++) {
        next->at[i] = order * two_over_x->at[i] * values->at[i] - other->at[i];
    }
}

// Upwards, which is stable while the order is below x.
static void bessels_upwards(PanelValues *values, int orders, const PanelValues *x,
                            const PanelValues *two_over_x) {
    for (int i = 0; i < PANEL_POINTS; i++) {
        values[0].at[i] = j0(x->at[i]);
        values[1].at[i] = orders > 1 ? j1(x->at[i]) : 0;
    }
    for (int order = 1; order + 1 < orders; order++) {
        recur(&values[order + 1], &values[order], &values[order - 1], order, two_over_x);
    }
}

// Downwards from an order that is below round-off, in any scale. The weights take up the scale,
// which follows from J_0 + 2 J_2 + 2 J_4 + ... = 1 (Miller's method).
static void bessels_downwards(PanelValues *values, int top, const PanelValues *two_over_x,
                              PanelValues *weights) {
    for (int i = 0; i < PANEL_POINTS; i++) {
        values[top + 1].at[i] = 0;
        values[top].at[i] = 1e-200;
    }
    for (int order = top; order > 0; order--) {
        recur(&values[order - 1], &values[order], &values[order + 1], order, two_over_x);
    }
    PanelValues sum = values[0];
    for (int order = 2; order <= top; order += 2) {
        for (int i = 0; i < PANEL_POINTS; i++) {
            sum.at[i] += 2 * values[order].at[i];
        }
    }
    for (int i = 0; i < PANEL_POINTS; i++) {
        weights->at[i] /= sum.at[i];
    }
}

// Adds the sum of weight * J_n(x) for every order. The points are in rising order.
static void add_bessels(double *sums, int orders, const PanelValues *x, PanelValues weights) {
    PanelValues values[MOST_ORDERS];
    PanelValues two_over_x;
    for (int i = 0; i < PANEL_POINTS; i++) {
        two_over_x.at[i] = 2 / x->at[i];
    }
    const double largest = x->at[PANEL_POINTS - 1];
    const int top = (int)(largest + 12 * cbrt(largest) + 8);
    if (x->at[0] >= orders - 1) {
        bessels_upwards(values, orders, x, &two_over_x);
    } else {
        INVARIANT(top + 1 < MOST_ORDERS);
        bessels_downwards(values, top, &two_over_x, &weights);
    }
    for (int order = 0; order < orders && order <= top; order++) {
        for (int i = 0; i < PANEL_POINTS; i++) {
            sums[order] += weights.at[i] * values[order].at[i];
        }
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
        PanelValues x;
        PanelValues weights;
        for (size_t i = 0; i < PANEL_POINTS; i++) {
            double r = 0;
            gsl_integration_glfixed_point(inner + length * panel / panels,
                                          inner + length * (panel + 1) / panels, i, &r,
                                          &weights.at[i], rule);
            x.at[i] = k * r;
            weights.at[i] *= 2 * M_PI * r * exp(-square((r - d) / m)) / area;
        }
        add_bessels(sums, orders, &x, weights);
    }
}

Hankel hankel_new(const InteractionKeys *keys, int orders, double top_k) {
    Hankel hankel = {.orders = orders, .spacing = M_PI / (OVERSAMPLING * interaction_range(keys))};
    hankel.samples = (size_t)(top_k / hankel.spacing) + STENCIL;
    hankel.table = allocate(hankel.samples * (size_t)orders, sizeof *hankel.table);
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(PANEL_POINTS);
    hankel.table[0] = 1;
#pragma omp parallel for schedule(dynamic, 8)
    for (size_t sample = 1; sample < hankel.samples; sample++) {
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
