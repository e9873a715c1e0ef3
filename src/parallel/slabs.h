// Who owns which planes of the ocean. Every rank holds the same cuts.
#pragma once

#include "parallel/team.h"

// Rank r owns the planes from cuts[r] up to, but not including, cuts[r + 1]: possibly none.
typedef struct {
    int ranks;
    int32_t *cuts;
} Slabs;

typedef struct {
    int32_t plane;
    int64_t work;
} PlaneWork;

// Slabs of equal thickness.
Slabs slabs_new(int ranks, int32_t planes);
void slabs_release(Slabs *slabs);

int slabs_owner(const Slabs *slabs, int32_t plane);

// Collective. Moves each cut to the face that best evens out the work. A rank lists only its own
// planes, in any order and any number of times; the list is used as scratch space.
void slabs_balance(Slabs *slabs, const Team *team, PlaneWork *planes, size_t count);

// The same, where any rank may list any plane.
void slabs_balance_scattered(Slabs *slabs, const Team *team, const PlaneWork *planes, size_t count);
