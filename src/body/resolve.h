// Works out the springs and the step of a body.
#pragma once

#include "body/keys.h"

// Collective. Builds the body once, to check it and to settle every `auto`, run.dt's too.
bool body_resolve(const Section *section, const Section *run, double *dt, const Team *team,
                  Text *warnings, Error *error);
