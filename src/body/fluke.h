// The flukes as a swinging gate. They ride on the hinge at the angle that the table gives, and pull
// on nothing.
#pragma once

#include "body/anatomy.h"

typedef struct {
    Vec3 place, velocity;
} Moving;

typedef struct {
    double angle, rate; // positive raises the tail
} Pitch;

typedef struct {
    Vec3 rest;     // the middle of the hinge's nodes
    Moving middle; // the same, now
    Pitch stock, flukes;
} Gate;

Gate gate_of(const Anatomy *anatomy, const NodeStates *motion, Pitch flukes);

// Of any node, whether the springs move it or the gate does.
Moving node_in_motion(const Anatomy *anatomy, const NodeStates *motion, const Gate *gate,
                      size_t node);
