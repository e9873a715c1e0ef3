// Sorting of 64-bit keys, in linear time when they are spread about evenly.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/memory.h"

// Working space, kept between calls. Zero-initialise; release with sorter_release.
typedef struct {
    LIST(uint64_t) spare;
    LIST(uint32_t) counts;
} Sorter;

// Ascending. `count` is below 2^31.
void sort_keys(Sorter *sorter, uint64_t *keys, size_t count);
void sorter_release(Sorter *sorter);
