// Tells of a hunt: the catch, the strike, the packing of the school, and the whales' energy.
#pragma once

#include "run/history.h"

// `density` names the one that the pod hunts, or is NULL.
void tell_hunt(const RunHistory *history, const char *density, Text *lines);

// Says which species ate how many of this one, if any eats it.
void tell_predation(const RunHistory *history, const char *name, Text *lines);
