// Sorting of 64-bit keys, in linear time when they are spread about evenly.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/memory.h"

// Working space, kept between calls. Zero-initialise; release with sorter_release.
typedef struct {
    LIST(uint64_t) spare, others;
    LIST(uint32_t) counts;
} Sorter;

// Ascending. `count` is below 2^31.
void sort_keys(Sorter *sorter, uint64_t *keys, size_t count);

// The same, but quicker if the keys from `first` to `end` are most of them, and nearly in order.
void sort_mostly_sorted(Sorter *sorter, uint64_t *keys, size_t count, size_t first, size_t end);

void sorter_release(Sorter *sorter);

// For qsort, on items that begin with an int64_t or a double.
static inline int compare_integers(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static inline int compare_reals(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}
