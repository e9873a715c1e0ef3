// A whale's stroke and its energy account. Neither affects what it does.
#pragma once

#include "hunt/whale.h"

// After a step of `dt` in which its speed rose from `speed_before` by its own effort.
void whale_spend(Whale *whale, const PodKeys *keys, double speed_before, double dt);
