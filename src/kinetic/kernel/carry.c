#include "kinetic/kernel/carry.h"

#include "base/pack.h"

void THIS_KERNEL(carry_line)(const Carry *carry, size_t at, size_t length, Complex phase_x,
                             const Complex *phases_y, Complex *out) {
    for (size_t i = 0; i < length; i += PACK_VALUES) {
        const Pack phase_y = *(const Pack *)(phases_y + i);
        const Pack phase = phase_y * creal(phase_x) + times_i(phase_y) * cimag(phase_x);
        Pack sum = {0};
        for (int term = 0; term < carry->count; term++) {
            __builtin_prefetch(carry->terms[term].values + at + i + carry->stride);
            sum += *(const Pack *)(carry->terms[term].values + at + i) * carry->terms[term].weight;
            for (int hop = 0; hop < carry->terms[term].hops; hop++) {
                sum = product(sum, phase);
            }
        }
        *(Pack *)(out + at + i) = sum;
    }
}
