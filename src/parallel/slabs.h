// Who owns which part of the ocean. Every rank holds the same cuts.
//
// One cut parts the lower half of the ranks from the upper half, and each half is cut again. While
// the slabs stay thick, all cuts lie across one axis. Beyond that, a slab is cut across the axis on
// which its work is most spread out, so that consecutive ranks, as a node has them, own a compact
// block. Places are 32-bit ticks.
#pragma once

#include "base/maths/vec3.h"
#include "base/memory.h"
#include "parallel/team.h"

// The lower ranks own what is below the tick.
typedef struct {
    int axis;
    uint32_t tick;
} SlabCut;

typedef struct {
    int ranks;
    SlabCut *cuts; // by the first of the upper ranks
} Slabs;

// Of equal thickness, over the first `ticks` of an axis.
Slabs slabs_new(int ranks, int axis, double ticks);
void slabs_release(Slabs *slabs);

int slabs_owner(const Slabs *slabs, const uint32_t place[AXES]);

// From `low` to `high`, both included. One that passes an end of the ticks goes on at the other.
typedef struct {
    int64_t low[AXES], high[AXES];
} TickBox;

// For a box that does not wrap.
static inline bool tick_box_holds(const TickBox *box, const uint32_t place[AXES]) {
    bool holds = true;
    for (int axis = 0; axis < AXES; axis++) {
        holds &= (place[axis] >= box->low[axis]) & (place[axis] <= box->high[axis]);
    }
    return holds;
}

// It may be empty.
TickBox slabs_region(const Slabs *slabs, int rank);

typedef LIST(int) RankList;

// Replaces `found` by the ranks whose regions meet the box, in order.
void slabs_meeting(const Slabs *slabs, const TickBox *box, RankList *found);

typedef struct {
    uint32_t place[AXES];
    int64_t work;
} WorkSample;

typedef LIST(WorkSample) WorkSamples;

typedef struct {
    Vec3 tick;       // m
    int across;      // the axis that is cut while no slab is thinner than the next
    double thinnest; // m
} SlabShape;

// Collective. Moves the cuts so that the ranks get equal work. Any rank may hold any sample.
void slabs_balance(Slabs *slabs, const Team *team, const SlabShape *shape,
                   const WorkSamples *samples);
