// Numbers as users type them. An error names the value and the cure; the caller adds the place.
#pragma once

#include <stdint.h>

#include "base/error.h"

// Decimal and finite.
bool parse_real(const char *text, double *value, Error *error);

// Also takes whole numbers written like 5e4 or 7.0.
bool parse_integer(const char *text, int64_t *value, Error *error);
