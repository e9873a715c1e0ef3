// The role of each node of a body: hinge, fluke, flipper or landmark. Roles follow from the
// positions at rest, so any mesh will do.
#pragma once

#include "body/anatomy/springs.h"
#include "body/mesh/surface.h"

typedef enum { SNOUT, FLIPPER_TIP, TAIL_BASE, FLUKE_TIP, TRUNK, LANDMARKS } Landmark;

extern const char *const landmark_names[LANDMARKS];

// Only a cruising body moves its trunk.
static inline Landmark landmark_count(const BodyKeys *keys) {
    return keys->stroke == STROKE_CRUISING ? LANDMARKS : TRUNK;
}

// The parts of the velocity profile, each with a speed of its own to be fitted.
typedef enum { OF_HEAD, OF_FLIPPERS, OF_TAIL, PROFILES } Profile;

typedef struct {
    const BodyKeys *keys;
    const Surface *surface;
    LIST(Link) links; // the springs; the flukes have none
    double *stiffness;
    LIST(uint32_t) hinge;          // the nodes just before the flukes, which carry them
    uint32_t landmarks[LANDMARKS]; // nodes, but for the tail base and the trunk
    double flipper_span;           // m beyond the root; 0 if the body has none
    double mean_edge;              // m
    bool is_open;                  // some edge lacks a triangle on one side
} Anatomy;

// The keys and the surface must outlive the anatomy. Call anatomy_set_stiffness once the keys'
// stiffness is resolved. Release the anatomy even after a failure.
bool anatomy_find(Anatomy *anatomy, const BodyKeys *keys, const Surface *surface, Error *error);
void anatomy_set_stiffness(Anatomy *anatomy);
void anatomy_release(Anatomy *anatomy);

Network anatomy_network(const Anatomy *anatomy);

// A node's distance behind the snout, in body lengths.
static inline double station_of(const Anatomy *anatomy, size_t node) {
    return 0.5 - anatomy->surface->nodes.items[node].x / anatomy->keys->length;
}

static inline bool is_fluke(const Anatomy *anatomy, size_t node) {
    return station_of(anatomy, node) > anatomy->keys->tail_base;
}

// A node's velocity as the tail begins to rise, given the speed of each profile in m/s.
Vec3 profile_velocity(const Anatomy *anatomy, size_t node, const double speeds[PROFILES]);
