#include "base/containers/index_map.h"

#include <stdlib.h>
#include <string.h>

static void empty_buckets(IndexMap *map) {
    memset(map->buckets, 0xFF, sizeof *map->buckets << map->bits);
}

static void grow(IndexMap *map) {
    map->bits = map->bits ? map->bits + 1 : 8;
    map->buckets = reallocate(map->buckets, (size_t)1 << map->bits, sizeof *map->buckets);
    empty_buckets(map);
    for (uint32_t index = 0; index < map->keys.count; index++) {
        map->buckets[index_map_bucket(map, map->keys.items[index])] = index;
    }
}

uint32_t index_map_add(IndexMap *map, uint64_t key) {
    if (!map->buckets || 4 * map->keys.count >= (size_t)1 << map->bits) {
        grow(map);
    }
    const uint32_t index = (uint32_t)map->keys.count;
    map->buckets[index_map_bucket(map, key)] = index;
    LIST_PUSH(map->keys, key);
    return index;
}

void index_map_clear(IndexMap *map) {
    if (map->buckets) {
        empty_buckets(map);
    }
    map->keys.count = 0;
}

void index_map_release(IndexMap *map) {
    free(map->keys.items);
    free(map->buckets);
    *map = (IndexMap){0};
}
