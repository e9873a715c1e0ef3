// The fish counted in boxes, which are all that school detection sees of the fish. Only
// occupied boxes exist, each on one rank.
#pragma once

#include "agents/core/agents.h"

typedef struct {
    uint32_t cell[AXES];
    int64_t count;
    int64_t ticks[AXES];   // summed
    int64_t heading[AXES]; // summed in fixed point
    uint32_t lowest[AXES], highest[AXES];
    // Set while a school is found:
    bool in_school;
    int32_t laps[AXES]; // 1 if the school reaches it through a periodic face
} Box;

// Tells the owner of a cell that a part of another rank touches it.
typedef struct {
    uint32_t cell[AXES];
    uint64_t part;
} BoxContact;

// Zero-initialise.
typedef struct {
    IndexMap index;
    LIST(Box) list;
} Boxes;

typedef struct {
    const Agents *agents;
    Grid grid;                           // whose cells are the boxes
    double box_volume;                   // m3
    Boxes boxes;                         // this rank's
    SparseExchange *exchange, *contacts; // of Box, and of BoxContact
} DensityGrid;

// All three are collective. The boxes are about `width` metres on a side.
DensityGrid density_grid_new(const Agents *agents, double width);
void density_grid_release(DensityGrid *density);
void density_grid_fill(DensityGrid *density);

// The rank that holds a box, if it is occupied.
int density_grid_owner(const DensityGrid *density, const uint32_t cell[AXES]);

// NULL unless this rank holds it.
Box *density_grid_find(const DensityGrid *density, const uint32_t cell[AXES]);

// The mean place of a box's fish.
Vec3 box_centre(const DensityGrid *density, const Box *box);

static inline uint64_t box_key(const uint32_t cell[AXES]) {
    return ((uint64_t)cell[Z] * MAX_CELLS + cell[Y]) * MAX_CELLS + cell[X];
}

// Collective. Sets `in_school` and `laps` in every box. Only boxes of `least_count` fish or more
// take part. `seed` is NULL on all ranks but at most one. The rounds of messages grow with the
// logarithm of the rank count, however many slabs the school spans.
void flood(DensityGrid *density, const Box *seed, int64_t least_count);
