// The stroke of section 3.1 of the right-whale paper. The body sets off from rest with a profile of
// velocities, and at the peak every velocity is reversed. Back at rest it sets off the other way.
// Phases are in strokes.
#pragma once

#include "body/anatomy/fluke.h"
#include "body/stroke/angles.h"

typedef struct {
    const Anatomy *anatomy;
    const Angles *angles;
    Springs *springs;
    double speeds[PROFILES]; // m/s
    NodeStates motion;
} SpringStroke;

// Both arguments must outlive it. Set the speeds, and then rewind it.
SpringStroke *spring_stroke_new(const Anatomy *anatomy, const Angles *angles);
void spring_stroke_release(SpringStroke *stroke);
void spring_stroke_rewind(SpringStroke *stroke);

// Sets the velocities, as so many quarters of a stroke end. Positions are left to the springs.
void spring_stroke_drive(SpringStroke *stroke, int64_t quarters);

// The distance of the furthest node from its place at rest, in lengths.
double spring_stroke_drift(const SpringStroke *stroke);

// The landmarks' velocities, and their displacements from rest. Returns the flukes' angle.
double spring_stroke_landmarks(const SpringStroke *stroke, double phase, Moving marks[LANDMARKS]);

// Every node `later` seconds on, which is less than a step, when the phase is as given.
void spring_stroke_pose(SpringStroke *stroke, double phase, double later, Vec3 *position,
                        Vec3 *velocity);
