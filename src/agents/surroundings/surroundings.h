// What fish keep away from. A whale's body and a column of bubbles are both capsules.
#pragma once

#include "agents/state/grid.h"
#include "agents/surroundings/call.h"

// Everything within `radius` of a line segment. Metres.
typedef struct {
    Vec3 centre;
    Vec3 axis; // a unit vector
    double half_length, radius;
    double upwelling; // m/s, of the water on its axis
    // Of a whale:
    Vec3 velocity;            // through the water
    double flare, flare_rate; // m and m/s; what an opening mouth adds to the radius that fish see
} Capsule;

// Bounding boxes, laid out for the kernels. A whole vector can be read past the last.
typedef struct {
    size_t count;
    LIST(uint32_t) centre[AXES]; // ticks
    LIST(float) beyond[AXES];    // m from that tick to the true centre, which may be past a wall
    LIST(float) extent[AXES];    // m from the centre to a face
} HazardBoxes;

// What the kernels read of a capsule's shape, in their precision.
typedef struct {
    uint32_t centre[AXES];
    float beyond[AXES], axis[AXES];
    float half_length, radius;
} HazardShape;

// Zero-initialise; release with hazards_release.
typedef struct {
    LIST(Capsule) capsules;
    LIST(HazardShape) shapes;
    HazardBoxes boxes;
} Hazards;

typedef struct {
    Hazards predators, bubbles;
    bool wells_up;    // whether any bubbles lift the water
    const Call *call; // NULL in silence
} Surroundings;

void hazards_clear(Hazards *hazards);
void hazards_add(Hazards *hazards, const Grid *grid, Capsule capsule);
void hazards_release(Hazards *hazards);
