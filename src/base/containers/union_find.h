// Union-find: disjoint sets of the numbers from 0, kept as an array of parents. The root of a set
// is its lowest member.
#pragma once

#include <stdint.h>

#include "base/memory.h"

// Puts each number in a set of its own. The caller frees the result.
static inline uint32_t *sets_new(size_t count) {
    uint32_t *parents = reallocate(NULL, count, sizeof *parents);
    for (size_t i = 0; i < count; i++) {
        parents[i] = (uint32_t)i;
    }
    return parents;
}

static inline uint32_t sets_root(uint32_t *parents, uint32_t member) {
    while (parents[member] != member) {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    return member;
}

static inline void sets_join(uint32_t *parents, uint32_t a, uint32_t b) {
    a = sets_root(parents, a);
    b = sets_root(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
}
