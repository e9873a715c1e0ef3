// Measures of a stroke: how far the landmarks travel, and in what phase.
#pragma once

#include "body/anatomy/fluke.h"
#include "store/tables/measures.h"

// The range and first harmonic of one landmark's height.
typedef struct {
    double low, high;
    double sine, cosine; // sums, for the first harmonic
} Swing;

// Sums over the steps of one stroke. Start from gait_empty.
typedef struct {
    Swing swings[LANDMARKS];
} Gait;

Gait gait_empty(void);

// `marks` are displacements from rest. `phase` is in strokes.
void gait_sample(Gait *gait, const Moving marks[LANDMARKS], double phase);

// A landmark's vertical travel from peak to peak, in metres.
double gait_travel(const Gait *gait, Landmark mark);

void gait_measure(const Gait *gait, const Anatomy *anatomy, Measures *measures);
extern const MeasureTable gait_measures;
