// What a whale finds out for itself. Unlike messages, it reaches only its neighbours.
#pragma once

#include "agents/schools/school.h"
#include "hunt/whale.h"

// Eq. 1, with the distance between two whales taken between their axes.
Vec3 separation_of(const Whale *whales, int self, const PodKeys *keys, const Ocean *ocean);

// Whether the school is above it and every neighbour, or close to the surface.
bool sees_time_to_lunge(const Whale *whales, int self, const PodKeys *keys, const Ocean *ocean,
                        const School *school);

// Step 6: the weighted sum of separation, momentum (Eq. 2) and the way to the hunting location.
Vec3 preferred_way(const Whale *whale, const PodKeys *keys, Vec3 to_location, Vec3 separation);
