// A hash table that numbers 64-bit keys 0, 1, 2 ... in the order in which it first meets them.
// Callers keep their own data in arrays by that number.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/memory.h"

#define INDEX_ABSENT UINT32_MAX

// Zero-initialise; release with index_map_release.
typedef struct {
    LIST(uint64_t) keys; // by index
    uint32_t *buckets;   // open addressing; each holds an index or INDEX_ABSENT
    unsigned bits;       // there are 2^bits buckets
} IndexMap;

// Numbers a key that the map does not hold yet.
uint32_t index_map_add(IndexMap *map, uint64_t key);
void index_map_clear(IndexMap *map);
void index_map_release(IndexMap *map);

static inline size_t index_map_bucket(const IndexMap *map, uint64_t key) {
    size_t bucket = (key * UINT64_C(0x9E3779B97F4A7C15)) >> (64 - map->bits);
    while (map->buckets[bucket] != INDEX_ABSENT && map->keys.items[map->buckets[bucket]] != key) {
        bucket = (bucket + 1) & (((size_t)1 << map->bits) - 1);
    }
    return bucket;
}

static inline uint32_t index_map_find(const IndexMap *map, uint64_t key) {
    return map->buckets ? map->buckets[index_map_bucket(map, key)] : INDEX_ABSENT;
}

// Adds the key if it is new, and then its number is the count of keys before it.
static inline uint32_t index_map_number(IndexMap *map, uint64_t key) {
    const uint32_t index = index_map_find(map, key);
    return index != INDEX_ABSENT ? index : index_map_add(map, key);
}
