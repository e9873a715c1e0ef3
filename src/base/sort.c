#include "base/sort.h"

#include <stdlib.h>
#include <string.h>

enum { FEW_KEYS = 24 };

typedef struct {
    uint64_t lowest;
    int shift;
    size_t count;
} Buckets;

static size_t bucket_of(Buckets buckets, uint64_t key) {
    return (key - buckets.lowest) >> buckets.shift;
}

// Two to four buckets for each key, so that few keys share one.
static Buckets plan_buckets(const uint64_t *keys, size_t count) {
    uint64_t lowest = keys[0];
    uint64_t highest = keys[0];
    for (size_t i = 1; i < count; i++) {
        lowest = keys[i] < lowest ? keys[i] : lowest;
        highest = keys[i] > highest ? keys[i] : highest;
    }
    Buckets buckets = {.lowest = lowest};
    const uint64_t width = (highest - lowest) / (4 * count);
    buckets.shift = width ? 64 - __builtin_clzll(width) : 0;
    buckets.count = bucket_of(buckets, highest) + 1;
    return buckets;
}

// A counting sort by bucket, from `keys` into the spare space. Returns the fullest bucket's size.
static uint32_t distribute(Sorter *sorter, Buckets buckets, const uint64_t *keys, size_t count) {
    uint64_t *spare = LIST_RESERVE(sorter->spare, count);
    uint32_t *next = LIST_RESERVE(sorter->counts, buckets.count);
    memset(next, 0, buckets.count * sizeof *next);
    for (size_t i = 0; i < count; i++) {
        next[bucket_of(buckets, keys[i])]++;
    }
    uint32_t fullest = 0;
    uint32_t start = 0;
    for (size_t bucket = 0; bucket < buckets.count; bucket++) {
        const uint32_t size = next[bucket];
        fullest = size > fullest ? size : fullest;
        next[bucket] = start;
        start += size;
    }
    for (size_t i = 0; i < count; i++) {
        spare[next[bucket_of(buckets, keys[i])]++] = keys[i];
    }
    return fullest;
}

// Insertion sort; `from` may be `to`. The two largest keys so far stay in registers, so that the
// usual exchange of neighbours costs no branch.
static void insert_all(uint64_t *to, const uint64_t *from, size_t count) {
    if (count == 0) {
        return;
    }
    uint64_t largest = from[0];
    uint64_t second = 0;
    for (size_t i = 1; i < count; i++) {
        const uint64_t key = from[i];
        const uint64_t smaller = key < largest ? key : largest;
        largest = key < largest ? largest : key;
        size_t place = i - 1;
        if (smaller < second) {
            for (; place > 0 && to[place - 1] > smaller; place--) {
                to[place] = to[place - 1];
            }
        } else {
            second = smaller;
        }
        to[place] = smaller;
    }
    to[count - 1] = largest;
}

// Each level of recursion takes at least five bits off the keys' range.
// NOLINTNEXTLINE(misc-no-recursion)
void sort_keys(Sorter *sorter, uint64_t *keys, size_t count) {
    if (count <= FEW_KEYS) {
        insert_all(keys, keys, count);
        return;
    }
    const Buckets buckets = plan_buckets(keys, count);
    if (distribute(sorter, buckets, keys, count) <= FEW_KEYS || buckets.shift == 0) {
        insert_all(keys, sorter->spare.items, count);
        return;
    }
    memcpy(keys, sorter->spare.items, count * sizeof *keys);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && bucket_of(buckets, keys[end]) == bucket_of(buckets, keys[first])) {
            end++;
        }
        sort_keys(sorter, keys + first, end - first);
    }
}

void sorter_release(Sorter *sorter) {
    free(sorter->spare.items);
    free(sorter->counts.items);
    *sorter = (Sorter){0};
}
