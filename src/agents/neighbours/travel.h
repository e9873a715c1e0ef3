// How far the fish of a species have come, which decides how long their lists are good for.
#pragma once

#include "agents/state/grid.h"
#include "agents/state/threading.h"
#include "base/instruction_set.h"

// Bounds in metres. Each is a maximum, so that one reduction serves them all.
typedef struct {
    double back[AXES], on[AXES]; // against each axis, and along it
    double squared;
} Travel;

#define NO_TRAVEL ((Travel){{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}})

// The most by which two of them can have come closer. A school that swims as one has its travels in
// a small box, however far it goes.
static inline double travel_closing(const Travel *travel) {
    double diagonal = 0;
    for (int axis = 0; axis < AXES; axis++) {
        diagonal += square(fmax(travel->back[axis] + travel->on[axis], 0));
    }
    return sqrt(fmin(diagonal, 4 * travel->squared));
}

// Each of `count` fish goes from one place to another.
typedef struct {
    const Grid *grid;
    uint32_t *const *from, *const *to;
    size_t count;
} Journeys;

// Widens the bounds to hold the calling thread's share of the fish.
typedef void MeasureTravel(const Journeys *journeys, Travel *travel);
MeasureTravel measure_travel_portable, measure_travel_avx2, measure_travel_avx512;

// Finds where its share would be after as many journeys again as `lead`, or at the wall before.
typedef void LookAhead(const Journeys *journeys, float lead, uint32_t *const ahead[AXES]);
LookAhead look_ahead_portable, look_ahead_avx2, look_ahead_avx512;
