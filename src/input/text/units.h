// Units as people write them after a number or in a header: cm, deg, km/h, m s-1, per m3.
// UDUNITS 2.2 would not do: it knows neither deg, kn nor `per m3`, minds letter case, and takes an
// angle for a plain number.
// An error names the text and the cure; the caller adds the place.
#pragma once

#include <stdint.h>

#include "base/error.h"

// A value is multiplied by 10^tens x times / per. The power of ten is applied to the decimal text,
// so that 1.1 cm gives the same bits as 0.011 m.
typedef struct {
    int tens;
    double times, per;
} Conversion;

#define NO_CONVERSION ((Conversion){0, 1, 1})

// Pixels count, though nothing converts them.
bool is_unit(const char *text);

// `wanted` is "" for a plain number.
bool unit_conversion(const char *given, const char *wanted, Conversion *conversion, Error *error);

// The length of the decimal number that `text` begins with, or 0.
int number_length(const char *text);

// What follows the number that `text` begins with, if that could be a unit. Otherwise NULL.
const char *unit_after_number(const char *text);

// The same for the first such number among several, with blanks between them.
const char *unit_within(const char *text);

// A number with no unit of its own.
bool parse_converted(const char *text, Conversion conversion, double *value, Error *error);

// A number, in the unit `wanted` unless another follows it.
bool parse_quantity(const char *text, const char *wanted, double *value, Error *error);

// Decimal and finite.
bool parse_real(const char *text, double *value, Error *error);

// Also takes whole numbers written like 5e4 or 7.0.
bool parse_integer(const char *text, int64_t *value, Error *error);
