// Something done at every multiple of an interval of simulated time, or at the first step after it.
#pragma once

#include "run/setup/simulation.h"

typedef struct {
    double every; // 0 for never
    double next;
} Schedule;

// Due next at the first multiple that the simulation has not reached.
static inline Schedule schedule_after(const Simulation *simulation, double every) {
    const double next = every > 0 ? every * (floor(simulation->time / every) + 1) : HUGE_VAL;
    return (Schedule){every, simulation_reached(simulation, next) ? next + every : next};
}

// Moves on if it is.
static inline bool schedule_is_due(Schedule *schedule, const Simulation *simulation) {
    const bool due = simulation_reached(simulation, schedule->next);
    if (due) {
        *schedule = schedule_after(simulation, schedule->every);
    }
    return due;
}

// Where a step must end to land on `next`. A time that only rounding separates from the end is the
// end.
static inline double landing_time(const Simulation *simulation, double next) {
    const double end = simulation->setup->run->end;
    return next > end * (1 - 1e-12) ? end : next;
}
