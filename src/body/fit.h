// Finds the stroke that gives the amplitudes asked for, and what the flukes then achieve.
#pragma once

#include "body/body.h"

// Both leave the body at time 0. The first is for a body of springs that has its speeds, or one
// that cruises.
void body_find_performance(Body *body);
bool body_fit(Body *body, const Section *section, Error *error);
