// The flukes and the flippers: blades with an upper and a lower skin that meet at their edges.
#pragma once

#include "body/shape/loft.h"

// Closes the trunk's last ring with one lobe of the flukes.
void add_fluke(const Loft *loft, const Path *last_ring);

// Cuts a hole in the trunk, and grows a flipper from it.
void add_flipper(const Loft *loft);
