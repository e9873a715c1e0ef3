#include "agents/neighbours/travel.h"

#include "agents/lanes/lanes.h"

INLINE Floats ticks_gone(const Journeys *journeys, int axis, size_t first) {
    return to_floats(
        (Ints)(load_ticks(journeys->to[axis] + first) - load_ticks(journeys->from[axis] + first)));
}

INLINE void widen(double *bound, Floats values) {
    float most = values[0];
    for (int lane = 1; lane < LANES; lane++) {
        most = values[lane] > most ? values[lane] : most;
    }
    *bound = (double)most > *bound ? (double)most : *bound;
}

void THIS_KERNEL(measure_travel)(const Journeys *journeys, Travel *travel) {
    const Span share = thread_share((Span){0, journeys->count});
    const Vec3 tick = journeys->grid->tick;
    const float ticks[] = {(float)tick.x, (float)tick.y, (float)tick.z};
    Vectors low = {{all(INFINITY), all(INFINITY), all(INFINITY)}};
    Vectors high = scaled(low, all(-1));
    Floats squared = all(0);
    for (size_t first = share.first; first < share.end; first += LANES) {
        const Floats past_end = choose(first_lanes(share.end - first), all(0), all(NAN));
        Vectors way;
        for (int axis = 0; axis < AXES; axis++) {
            way.at[axis] = fused(ticks_gone(journeys, axis, first), all(ticks[axis]), past_end);
            low.at[axis] = lesser(way.at[axis], low.at[axis]);
            high.at[axis] = greater(way.at[axis], high.at[axis]);
        }
        squared = greater(dot(way, way), squared);
    }
#pragma omp critical(travel)
    {
        for (int axis = 0; axis < AXES; axis++) {
            widen(&travel->back[axis], -low.at[axis]);
            widen(&travel->on[axis], high.at[axis]);
        }
        widen(&travel->squared, squared);
    }
}

void THIS_KERNEL(look_ahead)(const Journeys *journeys, float lead, uint32_t *const ahead[AXES]) {
    const Span share = thread_share((Span){0, journeys->count});
    for (int axis = 0; axis < AXES; axis++) {
        const bool has_walls = !journeys->grid->ocean.periodic[axis];
        for (size_t first = share.first; first < share.end; first += LANES) {
            const Floats way =
                within(lead * ticks_gone(journeys, axis, first), all(-0x1p30F), all(0x1p30F));
            Floats place = (Floats)(load_ticks(journeys->to[axis] + first) + to_ticks(way));
            if (has_walls) {
                const Floats wall = only(below(all(0), way), (Floats)all_ticks(INT32_MAX));
                place = choose(ticks_at_most((Ticks)place, all_ticks(INT32_MAX)), place, wall);
            }
            store_where(ahead[axis] + first, first_lanes(share.end - first), place);
        }
    }
}
