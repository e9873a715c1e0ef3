#include "plugins/kernel/visit.h"

#include "agents/core/kernel/neighbour_list.h"
#include "baitball/extend.h"

void THIS_KERNEL(steer_each)(BlockStep *step, const RuleContext *context) {
    const AnimalSteering *steering = context->state;
    const Block *block = &step->block;
    const NeighbourList list =
        steering->has_neighbours ? neighbours_of(step, steering->watch) : (NeighbourList){0};
    void *room =
        LIST_RESERVE(step->workspace->scratch, (list.rounds + 1) * sizeof(BaitballNeighbour));
    Vectors change = {0};
    for (unsigned lane = 0; lane < block->count; lane++) {
        const Neighbourhood animal = {
            block->first + lane, list.entries ? list.entries + lane : NULL,
            list.rounds,         LANES,
            ENTRY_BYTES,         room};
        size_t seen = 0;
        set_lane(&change, lane, steering->change_of_velocity(context, &animal, &seen));
        if (step->job->schooling.reach == 0) { // for the run's mean_neighbours
            step->sums.neighbours[lane] += (int32_t)seen;
        }
    }
    step->velocity =
        clipped(plus_scaled(step->velocity, change, all(1)), block->pace * step->job->max_speed);
}
