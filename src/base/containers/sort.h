// Sorting of 64-bit keys, in linear time when they are spread about evenly; and searching.
#pragma once

#include <stdbool.h>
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

// By bisection, the first `index` from `first` up to `end` that meets the condition, or else `end`.
// All that follow it must meet the condition too.
#define FIRST_WHERE(index, first, end, condition)                                                  \
    ({                                                                                             \
        size_t from_ = (first);                                                                    \
        for (size_t to_ = (end); from_ < to_;) {                                                   \
            const size_t index = (from_ + to_) / 2;                                                \
            const bool is_met_ = (condition);                                                      \
            from_ = is_met_ ? from_ : (index) + 1;                                                 \
            to_ = is_met_ ? (index) : to_;                                                         \
        }                                                                                          \
        from_;                                                                                     \
    })

// For qsort, on items that begin with an int64_t or a double.
static inline int compare_integers(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static inline int compare_reals(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}
