// Chooses the terms of an interaction that matter in the present state, and how far their products
// must be resolved. The choice depends on the surveys alone, so a restart makes the same one.
#pragma once

#include "kinetic/turning/survey.h"

// Sets the windows and the shells of `sensing`. Returns the shell up to which products must be
// right, which may be twice the outermost. With a tolerance of 0, everything is kept.
int terms_choose(Sensing *sensing, const Survey *own, const Survey *sensed, double tolerance);
