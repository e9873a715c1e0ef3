// `baitball status` for a run. It reads the folder, changes nothing, and is safe while a job writes
// there.
#pragma once

#include "parallel/team.h"

// Collective. Rank 0 gets the report.
bool status_report(const Team *team, const char *folder, Text *report, Error *error);
