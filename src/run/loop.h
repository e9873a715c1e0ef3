// The one loop of every model: step, measure, write.
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "run/setup.h"

// Collective. Runs the scenario into a folder that folder_choose has passed. Progress goes to
// `messages`, unless that is NULL. Returns a new reference to the summary, or NULL on failure.
json_t *run_to_folder(const Setup *setup, const Team *team, const char *folder, FILE *messages,
                      Error *error);
