// Which fish lie close to those just after them, compiled once for each instruction set.
#include "agents/measures/kernel/kernels.h"

#include "agents/core/kernel/block.h"

typedef uint8_t LaneBytes __attribute__((vector_size(LANES)));

void THIS_KERNEL(find_links)(const FishArray *fish, const Geometry *geometry, double distance,
                             uint8_t *links) {
    // The margin covers the rounding of single precision.
    const Floats limit = all((float)(0.9999 * distance * distance));
    for (size_t first = 0; first < fish->count; first += LANES) {
        Ticks bits = {0};
        for (size_t k = 0; k < LINKS_AHEAD && first + k + 1 < fish->count; k++) {
            const Floats squared = squared_between(fish, geometry, first, first + k + 1);
            bits |= (Ticks)(squared < limit) & (1U << k);
        }
        const LaneBytes bytes = __builtin_convertvector(bits, LaneBytes);
        memcpy(links + first, &bytes, sizeof bytes);
    }
}
