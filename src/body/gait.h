// What a stroke amounts to: how its landmarks travel, and what that is worth in thrust.
#pragma once

#include "body/fluke.h"
#include "store/measures.h"

// Of one landmark's height.
typedef struct {
    double low, high;
    double sine, cosine; // sums, for the first harmonic
} Swing;

// Plain data. Start from gait_empty.
typedef struct {
    double samples;
    Swing swings[LANDMARKS];
    double heave, slope, heave_slope; // sums at the flukes' tips: of h'^2, s^2 and h' s
} Gait;

Gait gait_empty(void);

// `marks` are displacements from rest. `phase` is in strokes.
void gait_sample(Gait *gait, const Moving marks[LANDMARKS], double fluke_angle, double phase);

// From peak to peak, in metres.
double gait_travel(const Gait *gait, Landmark mark);

void gait_measure(const Gait *gait, const Anatomy *anatomy, Measures *measures);
