// Joins the parts of groups that lie on different ranks.
#pragma once

#include "base/memory.h"
#include "parallel/team.h"

typedef struct {
    int64_t groups, solitary; // of two or more, and of one
    int64_t largest;
} GroupTally;

// A link from a part on one rank to a part on another. The other rank has its mirror image.
typedef struct {
    uint64_t from, to; // each a rank above the number of one of its parts
    uint64_t group;    // stands for all the parts that `from` is known to be joined to
    int64_t size;      // of that group, shared out in any way among its bonds
} Bond;

typedef LIST(Bond) Bonds;

static inline uint64_t part_name(int rank, uint32_t number) {
    return (uint64_t)rank << 32 | number;
}

static inline int part_rank(uint64_t name) {
    return (int)(name >> 32);
}

void tally_add(GroupTally *tally, int64_t size);

// Collective. Adds each group that the bonds make to the tally of one rank, and empties the list.
// Neighbouring ranges of ranks merge in pairs, and hand on only the bonds that leave them both, so
// it takes log(ranks) rounds and no rank holds more than a few faces' worth.
void bonds_settle(Bonds *bonds, const Team *team, GroupTally *tally);
