// A dataset's checksum: the sum, modulo 2^64, of a hash of each value and its place. Ranks can
// therefore add up their parts in any order.
#pragma once

#include <stdint.h>
#include <string.h>

#include "store/files/points.h"

// SplitMix64's finaliser, which is one to one: no change to a single value can go unseen.
static inline uint64_t scramble(uint64_t bits) {
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

// Of `count` values of 1, 4 or 8 bytes, the first of which is number `first` in its dataset.
static inline uint64_t checksum_of(const void *values, size_t size, uint64_t first, size_t count) {
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        const unsigned char *at = (const unsigned char *)values + i * size;
        uint64_t bits = *at;
        if (size == sizeof(uint32_t)) {
            uint32_t half = 0;
            memcpy(&half, at, sizeof half);
            bits = half;
        } else if (size == sizeof bits) {
            memcpy(&bits, at, sizeof bits);
        }
        sum += scramble(bits + (first + i + 1) * UINT64_C(0x9E3779B97F4A7C15));
    }
    return sum;
}
