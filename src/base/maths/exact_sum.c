#include "base/maths/exact_sum.h"

#include <float.h>
#include <stdbool.h>

#include "base/maths/vec3.h"

// The lowest digit counts the least positive double, which is 2^LEAST_EXPONENT.
enum { DIGIT_BITS = 32, LEAST_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG };

void exact_add(ExactSum *sum, double term) {
    int exponent = 0;
    frexp(term, &exponent);
    const int lowest_bit = (exponent > DBL_MIN_EXP ? exponent : DBL_MIN_EXP) - DBL_MANT_DIG;
    const uint64_t mantissa = (uint64_t)ldexp(fabs(term), -lowest_bit);
    const int shift = (lowest_bit - LEAST_EXPONENT) % DIGIT_BITS;
    int64_t *digits = sum->digits + (lowest_bit - LEAST_EXPONENT) / DIGIT_BITS;
    const uint64_t upper = mantissa >> (DIGIT_BITS - shift);
    const int64_t sign = term < 0 ? -1 : 1;
    digits[0] += sign * (uint32_t)(mantissa << shift);
    digits[1] += sign * (uint32_t)upper;
    digits[2] += sign * (uint32_t)(upper >> DIGIT_BITS);
}

// Only the highest digit is left negative, and only if the sum is.
void exact_carry(ExactSum *sum) {
    for (int i = 0; i + 1 < EXACT_DIGITS; i++) {
        const int64_t kept = (uint32_t)sum->digits[i];
        sum->digits[i + 1] += (sum->digits[i] - kept) / (INT64_C(1) << DIGIT_BITS);
        sum->digits[i] = kept;
    }
}

double exact_quotient(ExactSum sum, double divisor) {
    exact_carry(&sum);
    const bool is_negative = sum.digits[EXACT_DIGITS - 1] < 0;
    for (int i = 0; is_negative && i < EXACT_DIGITS; i++) {
        sum.digits[i] = -sum.digits[i];
    }
    exact_carry(&sum);
    int top = EXACT_DIGITS - 1;
    while (top > 2 && sum.digits[top] == 0) {
        top--;
    }
    const double leading = (double)sum.digits[top] * 0x1p64 + (double)sum.digits[top - 1] * 0x1p32 +
                           (double)sum.digits[top - 2];
    const double size =
        fmin(ldexp(leading / divisor, (top - 2) * DIGIT_BITS + LEAST_EXPONENT), DBL_MAX);
    return is_negative ? -size : size;
}
