// Which fish lie close to those just after them, compiled once for each instruction set.
#include "agents/measures/kernel/kernels.h"

#include "agents/lanes/lanes.h"

typedef uint8_t LaneBytes __attribute__((vector_size(LANES)));

// From the places at `first` and after to those at `other` and after, lane by lane.
INLINE Floats squared_between(const Chart *chart, size_t first, size_t other) {
    Vectors offset;
    for (int axis = 0; axis < AXES; axis++) {
        const uint32_t *ticks = chart->places[axis];
        offset.at[axis] = to_floats((Ints)(load_ticks(ticks + other) - load_ticks(ticks + first))) *
                          (float)chart->grid.tick.at[axis];
    }
    return dot(offset, offset);
}

void THIS_KERNEL(find_links)(const Chart *shared, double distance, uint8_t *links) {
    const Chart chart = *shared; // where no store can alias it
    // The margin covers the rounding of single precision.
    const Floats limit = all((float)(0.9999 * distance * distance));
    for (size_t first = 0; first < chart.count; first += LANES) {
        Ticks bits = {0};
        for (size_t k = 0; k < LINKS_AHEAD && first + k + 1 < chart.count; k++) {
            const Floats squared = squared_between(&chart, first, first + k + 1);
            bits |= (Ticks)(squared < limit) & (1U << k);
        }
        const LaneBytes bytes = __builtin_convertvector(bits, LaneBytes);
        memcpy(links + first, &bytes, sizeof bytes);
    }
}
