// One occupied cell of the grid, whose fish lie together in the sorted arrays.
#pragma once

#include "agents/state/fish.h"

typedef struct {
    uint32_t plane, layer;
    FishIndex first, end;
    int64_t work; // what steering it cost, for the balance between ranks
} Row;
