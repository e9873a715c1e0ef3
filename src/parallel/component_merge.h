// Joins the parts of connected sets, such as schools, that lie on different ranks.
#pragma once

#include "base/memory.h"
#include "parallel/sparse_exchange.h"

// A link from a part on this rank to a part on another, which must list the reverse link.
typedef struct {
    uint64_t from, to; // from part_name
    uint64_t set;      // one of the parts that `from` is known to be joined to; at first itself
    int64_t weight;    // of that set, shared out in any way among its links
} CrossLink;

typedef LIST(CrossLink) CrossLinks;

static inline uint64_t part_name(int rank, uint32_t number) {
    return (uint64_t)rank << 32 | number;
}

static inline int part_rank(uint64_t name) {
    return (int)(name >> 32);
}

static inline uint32_t part_number(uint64_t name) {
    return (uint32_t)name;
}

// Adds a link unless it repeats the last one, and moves the part's weight into it.
void cross_links_add(CrossLinks *cross_links, uint64_t from, uint64_t to, int64_t *weight);

// Collective, with an exchange of CrossLink records. Gives each link the total weight of its
// component, and the same `set` as the component's other links. Neighbouring ranges of ranks merge
// in pairs and pass up only the links that leave them both, so it takes 2 log(ranks) rounds and no
// rank holds more than the links of a few slab faces.
void merge_components(CrossLinks *cross_links, const Team *team, SparseExchange *exchange);
