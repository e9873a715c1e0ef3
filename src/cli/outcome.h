// What is printed as a run ends: a few plain lines for a person, or every result for a script.
#pragma once

#include "run/setup.h"

typedef enum { OUTCOME_PLAIN, OUTCOME_FULL } OutcomeStyle;

// Collective. Appends the plain lines of the run in a folder, unbroken, for `baitball status`.
bool tell_outcome_of(const Team *team, const char *folder, Text *lines, Error *error);

// Both are for rank 0 alone. A run that stopped early has only the plain style.
void print_outcome(const Setup *setup, const char *folder, json_t *summary, OutcomeStyle style);
void print_outcome_so_far(const Setup *setup, const char *folder, OutcomeStyle style);
