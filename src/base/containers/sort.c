#include "base/containers/sort.h"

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
// usual exchange of neighbours costs no branch. It gives up, with no key lost if it works in place,
// once the keys have moved further than `patience` each.
static bool insert_all(uint64_t *to, const uint64_t *from, size_t count, size_t patience) {
    if (count == 0) {
        return true;
    }
    uint64_t largest = from[0];
    uint64_t second = 0;
    size_t moves = 0;
    for (size_t i = 1; i < count; i++) {
        const uint64_t key = from[i];
        const uint64_t smaller = key < largest ? key : largest;
        largest = key < largest ? largest : key;
        if (smaller >= second) {
            to[i - 1] = second = smaller;
            continue;
        }
        size_t place = i - 1;
        for (; place > 0 && to[place - 1] > smaller; place--) {
            to[place] = to[place - 1];
        }
        to[place] = smaller;
        moves += i - place;
        if (moves > patience * (i + FEW_KEYS)) {
            to[i] = largest;
            return false;
        }
    }
    to[count - 1] = largest;
    return true;
}

// Each level of recursion takes at least five bits off the keys' range.
// NOLINTNEXTLINE(misc-no-recursion)
void sort_keys(Sorter *sorter, uint64_t *keys, size_t count) {
    if (count <= FEW_KEYS) {
        insert_all(keys, keys, count, FEW_KEYS);
        return;
    }
    const Buckets buckets = plan_buckets(keys, count);
    if (distribute(sorter, buckets, keys, count) <= FEW_KEYS || buckets.shift == 0) {
        insert_all(keys, sorter->spare.items, count, FEW_KEYS); // none can move further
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

void sort_mostly_sorted(Sorter *sorter, uint64_t *keys, size_t count, size_t first, size_t end) {
    size_t most = end - first;
    size_t rest = count - most;
    uint64_t *others = LIST_RESERVE(sorter->others, rest);
    memcpy(others, keys, first * sizeof *keys);
    memcpy(others + first, keys + end, (count - end) * sizeof *keys);
    memmove(keys, keys + first, most * sizeof *keys);
    if (rest > most || !insert_all(keys, keys, most, 1)) {
        memcpy(keys + most, others, rest * sizeof *keys);
        sort_keys(sorter, keys, count);
        return;
    }
    sort_keys(sorter, others, rest);
    for (; rest > 0; rest--) { // merges from the top down
        const uint64_t key = others[rest - 1];
        for (; most > 0 && keys[most - 1] > key; most--) {
            keys[most + rest - 1] = keys[most - 1];
        }
        keys[most + rest - 1] = key;
    }
}

void sorter_release(Sorter *sorter) {
    free(sorter->others.items);
    free(sorter->spare.items);
    free(sorter->counts.items);
    *sorter = (Sorter){0};
}
