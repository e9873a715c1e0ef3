// A lunge: the run at the prey, and the mouth's opening, filling and closing.
#pragma once

#include "agents/schools/school.h"
#include "hunt/whale.h"

// The speed that a whale wants in its run along an order whose way is a unit vector.
double lunging_speed(const Whale *whale, const PodKeys *keys, const Order *order);

// About how long a whale would take to turn to a place, speed up and reach it.
double time_to_lunge_at(const Whale *whale, const PodKeys *keys, Vec3 offset);

// How far it swims with its mouth open, if it opens at this speed.
double gulp_length(const PodKeys *keys, double speed);

// Whether a whale that runs along `way` is near enough to the school to open its mouth.
bool is_at_prey(const Whale *whale, const PodKeys *keys, Vec3 way, Vec3 to_school,
                const School *school);

// After each step with an open mouth. Sets `lunge.is_over` once that has shut.
void whale_gulp(Whale *whale, const PodKeys *keys, const Ocean *ocean, double dt);
