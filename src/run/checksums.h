// Keeps `run.checksums`, by which a resolved input notices that a file which it names has changed.
#pragma once

#include "run/model.h"

// Collective. Refuses a file that is listed with another checksum, and then lists those of all.
bool checksums_update(const Scenario *scenario, const Team *team, Error *error);
