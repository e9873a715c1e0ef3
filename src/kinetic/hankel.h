// The exact transforms of an interaction's distance kernel Kd (Eq. 2.2 of the thesis):
// h_n(k) = 2 pi times the integral of Kd(r) J_n(k r) r dr, so that h_0(0) = 1.
#pragma once

#include "kinetic/problem.h"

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

// The largest magnitude at any k.
double hankel_peak(const Hankel *hankel, int order);
