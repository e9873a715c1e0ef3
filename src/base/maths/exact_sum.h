// Sums of doubles with no rounding until the end, so that neither the order of the terms nor how
// ranks and threads share them matters. It is Kulisch's long accumulator: an integer that spans
// every exponent, held as digits of 32 bits with room for their carries.
#pragma once

#include <stdint.h>

enum { EXACT_DIGITS = 68 };

// Zero-initialise. Two are added digit by digit. Carry before 2^31 terms or sums have been added.
typedef struct {
    int64_t digits[EXACT_DIGITS];
} ExactSum;

// The term must be finite.
void exact_add(ExactSum *sum, double term);
void exact_carry(ExactSum *sum);

// The sum over `divisor`, to a few units in the last place, and within the range of a double.
double exact_quotient(ExactSum sum, double divisor);
