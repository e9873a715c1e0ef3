// What each node of a body is for. It follows from the places at rest, so any mesh will do.
#pragma once

#include "body/springs.h"
#include "body/surface.h"

typedef enum { SNOUT, FLIPPER_TIP, TAIL_BASE, FLUKE_TIP, LANDMARKS } Landmark;

extern const char *const landmark_names[LANDMARKS];

// The parts of the velocity profile, each with a speed of its own to be fitted.
typedef enum { OF_HEAD, OF_FLIPPERS, OF_TAIL, PROFILES } Profile;

typedef struct {
    const BodyKeys *keys;
    const Surface *surface;
    LIST(Link) links; // none reaches the flukes
    double *stiffness;
    LIST(uint32_t) hinge;          // the nodes just before the flukes, which carry them
    uint32_t landmarks[LANDMARKS]; // the tail base is the middle of the hinge, and no node
    double flipper_span;           // m beyond the root; 0 if the body has none
    double fluke_span;             // m, from tip to tip
    double mean_edge;              // m
} Anatomy;

// It borrows both. The stiffness is filled in only once the keys have it. Release it even after a
// failure.
bool anatomy_find(Anatomy *anatomy, const BodyKeys *keys, const Surface *surface, Error *error);
void anatomy_set_stiffness(Anatomy *anatomy);
void anatomy_release(Anatomy *anatomy);

Network anatomy_network(const Anatomy *anatomy);

// Lengths from the snout.
static inline double station_of(const Anatomy *anatomy, size_t node) {
    return 0.5 - anatomy->surface->nodes.items[node].x / anatomy->keys->length;
}

static inline bool is_fluke(const Anatomy *anatomy, size_t node) {
    return station_of(anatomy, node) > anatomy->keys->tail_base;
}

// A node's velocity as the tail begins to rise, given the speed of each profile in m/s.
Vec3 profile_velocity(const Anatomy *anatomy, size_t node, const double speeds[PROFILES]);
