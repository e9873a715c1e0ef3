// How ranks divide the turning term. They form slabs, each with some columns and some rows. The
// ranks of one slab, its sharers, divide the harmonics among them. Sharers have consecutive
// numbers, so that what they all need is copied within a node. All calls are collective.
#pragma once

#include "kinetic/problem/space.h"

typedef struct {
    Team *slabs;   // the ranks with the same harmonics as this one
    Team *sharers; // those with the same columns and rows
    Space slab;    // over `slabs`; its column i is held by sharer i % count
    int index, count;
} Sharing;

// The sharers of each slab that leave the busiest core the least to do. Not collective.
int sharers_for(const Problem *problem, int ranks, int threads);

Sharing sharing_new(const Space *space);
void sharing_release(Sharing *sharing);

// Each sharer has made the items index, index + count and so on, and gets the rest.
void sharing_gather(const Sharing *sharing, void *items, size_t total, size_t bytes);

// Each sharer has an item for every column of the slab, and sends it to the column's holder. There
// they lie by column and sender.
void sharing_return(const Sharing *sharing, const void *made, void *returned, size_t bytes);
