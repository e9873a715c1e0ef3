#include "tracks/measures/histogram.h"

#include "base/maths/vec3.h"

double histogram_edge(size_t bin) {
    const uint32_t bits = (uint32_t)(bin + FIRST_BIN_BITS) << BITS_BELOW_BIN;
    float edge = 0;
    memcpy(&edge, &bits, sizeof edge);
    return bin > 0 ? (double)edge : 0;
}

// The first bin counts as zero, so that animals that never turn have no turning rate.
static double value_in(size_t bin, double share) {
    return bin > 0 ? (1 - share) * histogram_edge(bin) + share * histogram_edge(bin + 1) : 0;
}

// The value that has `rank` others below it.
static double ranked_value(const Histogram *histogram, int64_t rank) {
    size_t bin = 0;
    for (; rank >= histogram->counts[bin]; bin++) {
        rank -= histogram->counts[bin];
    }
    return value_in(bin, ((double)rank + 0.5) / (double)histogram->counts[bin]);
}

// Between two ranks it is linear, as by default in R and NumPy.
double histogram_quantile(const Histogram *histogram, double share) {
    int64_t total = 0;
    for (size_t bin = 0; bin < HISTOGRAM_BINS; bin++) {
        total += histogram->counts[bin];
    }
    if (total == 0) {
        return (double)NAN;
    }
    const double rank = share * (double)(total - 1);
    const double low = ranked_value(histogram, (int64_t)floor(rank));
    return low + (rank - floor(rank)) * (ranked_value(histogram, (int64_t)ceil(rank)) - low);
}

double histogram_deviation(const Histogram *histogram) {
    double total = 0;
    double mean = 0;
    double squares = 0;
    for (size_t bin = 0; bin < HISTOGRAM_BINS; bin++) {
        const double count = (double)histogram->counts[bin];
        if (count > 0) {
            const double miss = value_in(bin, 0.5) - mean;
            squares += square(miss) * count * total / (total + count);
            total += count;
            mean += miss * count / total;
        }
    }
    return total > 0 ? sqrt(squares / total) : (double)NAN;
}
