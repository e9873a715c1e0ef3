// The time step that a scenario's time scales ask for. Not collective.
#pragma once

#include "input/scenario.h"

// The longest step that will do, and the key whose time scale sets it.
typedef struct {
    double longest;
    const Section *section; // NULL for no limit
    const char *key;
} StepLimit;

// Zero-initialise.
typedef struct {
    double usual;      // 0 until a time scale asks for one
    StepLimit needed;  // a longer step is refused
    StepLimit advised; // by a model of which the step is a part
} StepLimits;

// Each takes in one time scale.
void step_follow(StepLimits *limits, double usual, StepLimit needed);
void step_advise(StepLimits *limits, double usual, StepLimit advised);

// A round step, so that output times fall on steps. It is a whole share of a frame, unless
// `frame_rate` is NaN.
double step_choose(const StepLimits *limits, double frame_rate);

// Of the key `dt` in `run`.
bool step_check(const StepLimits *limits, const Section *run, Text *warnings, Error *error);

// In seconds, for a model that has no time scale of its own.
#define USUAL_STEP 0.05
