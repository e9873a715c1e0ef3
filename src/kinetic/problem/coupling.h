// An interaction, as harmonics in heading. docs/densities.md gives the model and its symbols.
//
// Write u = sum u_m exp(i m phi), and s likewise for the density sensed. Let F(p, l) be s_l
// convolved with Kd(r) exp(-i p psi). The harmonic m of gain minus loss is then
//
//     attraction, repulsion:  sum over n     of  weight(m, n)          F(n, 0)  u_(m - n)
//     alignment:              sum over p, l  of  weight(m, l) blind(p) F(p, l)  u_(m - p - l)
//
// blind(p) are the blind zone's harmonics. weight(m, n) is q times the harmonic n, in eta, of
// (1 -+ cos eta) (exp(i m k v(eta) - m^2 sigma^2 / 4) - 1), with the blind zone as a further factor
// in the first line. Every weight is real, and weight(0, n) = 0, which conserves mass exactly. The
// linear law jumps at eta = pi, where the panels of the quadrature end, so that costs no accuracy.
//
// The transform of F(p, l) is that of s_l times (i exp(-i alpha))^p h_p(|k|), for a wave vector k
// at the angle alpha and a Hankel transform h_p. So each harmonic takes one transform, except in
// alignment with a blind zone. There the sum over l is done in Fourier space, which leaves one for
// each pair of m and p + l, and the density's attractions and repulsions are added into those.
#pragma once

#include "kinetic/problem/problem.h"

// The exact transforms of an interaction's distance kernel Kd (Eq. 2.2 of the thesis):
// h_n(k) = 2 pi times the integral of Kd(r) J_n(k r) r dr, so that h_0(0) = 1.
// Tabulated once, finely enough to interpolate to round-off.
typedef struct {
    int orders;
    double spacing;
    size_t samples;
    double *table; // by sample and order
} Hankel;

// For the orders 0 to `orders` - 1, and k from 0 to `top_k`.
Hankel hankel_new(const InteractionKeys *keys, int orders, double top_k);
void hankel_release(Hankel *hankel);

// Fills one value per order.
void hankel_at(const Hankel *hankel, double k, double *values);

typedef struct {
    const InteractionKeys *keys;
    int top;         // the highest harmonic of u
    double *weights; // by m from 0 to top, then n from -2 top to 2 top
    double *blind;   // by p from 0 to 3 top
    Hankel hankel;   // of every order that can occur
} Coupling;

Coupling coupling_new(const InteractionKeys *keys, int top, double top_k);
void coupling_release(Coupling *coupling);

// The thesis's Eq. 2.24, at the cosine of a neighbour's angle from the heading; and its mean over
// angle (B).
double blind_factor(const InteractionKeys *keys, double cosine);
double blind_mean(const InteractionKeys *keys);

// For m of either sign.
static inline double coupling_weight(const Coupling *coupling, int m, int n) {
    const int top = coupling->top;
    return m < 0 ? coupling->weights[-m * (4 * top + 1) - n + 2 * top]
                 : coupling->weights[m * (4 * top + 1) + n + 2 * top];
}

// Alignment with a blind zone is the one kind that needs F for pairs of harmonics.
static inline bool needs_pairs(const InteractionKeys *keys) {
    return keys->kind == ALIGNMENT && !isnan(keys->blind_zone);
}
