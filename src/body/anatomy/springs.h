// Unit masses joined by springs, as in section 3 of the right-whale paper. A spring pulls a node
// with the constant of the node at its other end.
#pragma once

#include "body/anatomy/keys.h"
#include "body/kernel/forces.h"

typedef struct {
    uint32_t ends[2];
} Link;

// The springs are at rest with the nodes at `places`. The arrays are needed only during
// springs_new.
typedef struct {
    const Vec3 *places;
    const double *stiffness;
    size_t node_count;
    const Link *links;
    size_t link_count;
} Network;

// Where the nodes are and how they move, padded to whole slices.
typedef struct {
    size_t size;
    Vectors3 position, velocity;
} NodeStates;

// Every node starts at the origin, with no velocity.
NodeStates states_new(size_t nodes);
void states_copy(NodeStates *to, const NodeStates *from);
void states_release(NodeStates *motion);

static inline Vec3 vector_at(Vectors3 vectors, size_t node) {
    return vec3(vectors.at[X][node], vectors.at[Y][node], vectors.at[Z][node]);
}

static inline void set_vector(Vectors3 vectors, size_t node, Vec3 value) {
    for (int axis = 0; axis < AXES; axis++) {
        vectors.at[axis][node] = value.at[axis];
    }
}

typedef struct Springs Springs;

// It takes the damping, the resistance, the integrator and the kernel from the keys.
Springs *springs_new(const Network *network, const BodyKeys *keys);
void springs_release(Springs *springs);

// Takes one step, on all of the rank's threads.
void springs_step(Springs *springs, NodeStates *motion, double dt);

// The longest step that is sure to be stable. If the keys' damping is not a number, it is taken to
// be what least_damping gives for that step.
double longest_stable_step(const Network *network, const BodyKeys *keys);
double least_damping(const BodyKeys *keys, double dt);
