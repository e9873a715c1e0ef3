// The flukes as a rigid plate on a hinge (the right-whale paper's "gate"). They follow the hinge at
// the angle that the table gives, and exert no force.
#pragma once

#include "body/anatomy/anatomy.h"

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
} FlukeHinge;

FlukeHinge fluke_hinge_of(const Anatomy *anatomy, const NodeStates *motion, Pitch flukes);

// The position and velocity of any node, whether the springs move it or it belongs to the flukes.
Moving node_in_motion(const Anatomy *anatomy, const NodeStates *motion, const FlukeHinge *joint,
                      size_t node);
