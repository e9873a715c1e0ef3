// Counts in bins that are a fixed share of their value wide, so that no scale need be known. A bin
// is the exponent and the leading bits of the value as a float.
#pragma once

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

// From 2^-20 to 2^20, each under 0.8% wide. The first and the last take all that lies beyond.
enum { OCTAVES = 40, BINS_PER_OCTAVE = 128, HISTOGRAM_BINS = OCTAVES * BINS_PER_OCTAVE };
enum { BITS_BELOW_BIN = 16, FIRST_BIN_BITS = (127 - OCTAVES / 2) * BINS_PER_OCTAVE };

typedef struct {
    int64_t counts[HISTOGRAM_BINS];
} Histogram;

static inline size_t histogram_bin_of(float value) {
    int32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    const int32_t bin = (bits >> BITS_BELOW_BIN) - FIRST_BIN_BITS;
    return (size_t)(bin < 0 ? 0 : bin < HISTOGRAM_BINS ? bin : HISTOGRAM_BINS - 1);
}

static inline size_t histogram_bin(double value) {
    return histogram_bin_of((float)(value < 0x1p30 ? value : 0x1p30));
}

// Where a bin begins.
double histogram_edge(size_t bin);

// A value that is NAN is left out.
static inline void histogram_add(Histogram *histogram, double value) {
    if (!isnan(value)) {
        histogram->counts[histogram_bin(value)]++;
    }
}

// Both are NAN if it is empty. The first takes the values in a bin to be spread evenly.
double histogram_quantile(const Histogram *histogram, double share);
double histogram_deviation(const Histogram *histogram);
