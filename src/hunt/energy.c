#include "hunt/energy.h"

// Of the humpback that `model = body` generates: its skin, in square lengths.
#define SKIN_AREA 0.467
// The flukes' travel in lengths, as there.
#define STROKE_AMPLITUDE 0.2

// It strokes whenever it needs thrust, against drag and to gain speed. It coasts with its mouth
// open.
void whale_spend(Whale *whale, const PodKeys *keys, double speed_before, double dt) {
    const double speed = (speed_before + whale->speed) / 2;
    const double drag =
        SEAWATER_DENSITY / 2 * keys->drag_coefficient * SKIN_AREA * square(keys->length * speed);
    const double thrust = whale->activity == ENGULFING
                              ? 0
                              : fmax(drag + keys->mass * (whale->speed - speed_before) / dt, 0);
    whale->energy_spent += (keys->resting_power + thrust * speed / keys->efficiency) * dt;
    if (thrust > 0) {
        whale->strokes += keys->strouhal * speed / (STROKE_AMPLITUDE * keys->length) * dt;
    }
}
