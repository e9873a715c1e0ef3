// For each mask of eight bits, the numbers of its set lanes, side by side.
#pragma once

#include <stdint.h>

extern _Alignas(32) const uint32_t set_lanes[256][8];
