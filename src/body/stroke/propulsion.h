// The flukes as a wing, the body's drag, and the speed at which their forces balance.
#pragma once

#include "body/anatomy/anatomy.h"
#include "body/wing/lattice.h"
#include "store/tables/measures.h"

// The flukes as a flat wing, with x along them from the tail base.
typedef struct {
    const BodyKeys *keys;
    Planform planform;
} FlukeWing;

FlukeWing fluke_wing(const Anatomy *anatomy);

// The sine of the flukes' angle, three quarters of the way back, where it decides their lift.
double complex fluke_rise(const FlukeWing *wing, WingMotion motion);

// Pitched flukes are shorter along the stream, and steeper than their rise. The linear theory is
// given their mean shortening, so that flukes which follow their own path carry no load, however
// steep the path is. These are the sums over a stroke for it; zero-initialise them.
typedef struct {
    double rise, slope;
} PitchSums;

void pitch_sums_add(PitchSums *sums, double angle);
double pitch_sums_shortening(PitchSums sums);

// To a harmonic of the stroke, of which 1 is the first. Its modes are those of the whole length.
WingResponse fluke_response(const FlukeWing *wing, double shortening, double speed, int harmonic);

// A stroke's means, and the first harmonic of its flukes' motion.
typedef struct {
    Propulsion means;
    WingMotion motion;
} FlukeWork;

typedef FlukeWork WorkAtSpeed(const void *stroke, double speed);

// At `speed`, which is swim_speed, or else the sustained speed.
typedef struct {
    double speed, thrust, power, drag;
    double attack_angle;    // the largest, in radians
    double sustained_speed; // 0 if it is too low for the theory
} Performance;

Performance performance_of(const Anatomy *anatomy, const FlukeWing *wing, WorkAtSpeed *work,
                           const void *stroke);

// Appends a line if the figures are not to be trusted. Returns whether it did.
bool performance_warn(const Performance *performance, Text *warnings);

void performance_measure(const Performance *performance, const BodyKeys *keys, double travel,
                         Measures *measures);
extern const MeasureTable performance_measures;
