#include "kinetic/kernel/advect.h"

#include "base/maths/pack.h"

enum { ABREAST = LINE_MULTIPLE / PACK_VALUES }; // packs, whose sums are made side by side

void THIS_KERNEL(advect_line)(const AdvectedSum *advected, size_t at, size_t length,
                              Complex phase_x, const Complex *phases_y, Complex *out) {
    for (size_t first = 0; first < length; first += LINE_MULTIPLE) {
        Pack phases[ABREAST];
        Pack sums[ABREAST] = {0};
        for (int i = 0; i < ABREAST; i++) {
            const Pack phase_y = ((const Pack *)(phases_y + first))[i];
            phases[i] = phase_y * creal(phase_x) + times_i(phase_y) * cimag(phase_x);
        }
        for (int term = 0; term < advected->count; term++) {
            const Complex *values = advected->terms[term].values + at + first;
            for (int i = 0; i < ABREAST; i++) {
                sums[i] += ((const Pack *)values)[i] * advected->terms[term].weight;
            }
            for (int interval = 0; interval < advected->terms[term].intervals; interval++) {
                for (int i = 0; i < ABREAST; i++) {
                    sums[i] = product(sums[i], phases[i]);
                }
            }
        }
        for (int i = 0; i < ABREAST; i++) {
            ((Pack *)(out + at + first))[i] = sums[i];
        }
    }
}
