// The body from the snout to the flukes, as half rings from the back to the belly.
#pragma once

#include "body/shape/loft.h"

// `angle` runs from 0 on the back to pi on the belly.
Vec3 trunk_point(const Proportions *whale, double x, double angle);

// Returns the last ring, which has a node on the whale's side and is symmetric about it.
Path add_trunk(const Loft *loft);
