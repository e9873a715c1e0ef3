// What whales do of themselves, whatever their tactic. A hunt is one dive of the pod. Each whale
// follows its orders within the limits of its body and round obstacles, until it has lunged or must
// go up for air. It then filters and breathes at the surface, and the next hunt begins when all
// have.
#pragma once

#include "hunt/pod.h"

// One step of every whale, under the tactic's orders.
void pod_dive(Pod *pod);

// The seconds for which a whale can still stay at this z, and reach the surface in time.
double spare_breath(const Whale *whale, const PodKeys *keys, double z);

// The shortest offset from the axis of `other` to that of `whale`. An axis runs from snout to tail.
Vec3 offset_between_axes(const Ocean *ocean, const Whale *whale, const Whale *other);

// The unit vector `way`, turned to run along whatever the whale is about to meet.
Vec3 way_round_obstacles(const Pod *pod, int index, Vec3 way);

// Moves the whales out of each other and out of obstacles, and updates `least_distance`.
void pod_keep_solid(Pod *pod);
