// How an animal steers round things: the nearest one that is in its way decides.
#pragma once

#include "agents/obstacles/obstacles.h"

typedef struct {
    Vec3 place, velocity;
    Vec3 drift;   // the current there
    double body;  // its radius
    double range; // the gap at which it starts to steer
} Swimmer;

typedef struct {
    double gap; // between its body and the thing
    Vec3 way;   // the direction to take
    double weight;
} Threat;

// Start from this. Each function below replaces it only by something nearer.
static inline Threat no_threat(const Swimmer *swimmer) {
    return (Threat){.gap = swimmer->range};
}

typedef struct {
    Vec3 offset;   // from the swimmer
    Vec3 velocity; // through the water
    double radius;
} Ball;

void threat_of_ball(const Swimmer *swimmer, Ball ball, double weight, Threat *threat);
void threat_of_ocean(const Swimmer *swimmer, const Ocean *ocean, WallResponse response,
                     Threat *threat);
void threat_of_pieces(const Swimmer *swimmer, const Obstacles *obstacles, const BoxNumbers *near,
                      Threat *threat);

// Other animals as moving obstacles. As in the virtual-ethology paper, a tight cluster of three or
// more is avoided as one shape.
enum { MAX_NEARBY = 16 };

// The nearest animals, nearest first. Start with a count of zero.
typedef struct {
    int count;
    Ball balls[MAX_NEARBY];
    double squared[MAX_NEARBY]; // distances
} NearbyAnimals;

void nearby_add(NearbyAnimals *nearby, Ball ball);

// Animals are in one cluster if their centres are linked by steps below `cluster_distance`.
void threat_of_animals(const Swimmer *swimmer, const NearbyAnimals *nearby, double cluster_distance,
                       double weight, Threat *threat);
