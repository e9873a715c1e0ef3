#include "plugins/kernel/visit.h"

#include <stdlib.h>

#include "agents/kernel/hazard_search.h"
#include "agents/kernel/neighbour_list.h"

// Of lists that the next search would overwrite.
typedef struct {
    size_t count;
    uint32_t *items[MAX_SEEN_SPECIES + 2];
} ListCopies;

static const uint32_t *keep(ListCopies *copies, const uint32_t *numbers, size_t count) {
    if (count == 0) {
        return numbers;
    }
    uint32_t *copy = reallocate(NULL, count, sizeof *copy);
    copies->items[copies->count++] = copy;
    return memcpy(copy, numbers, count * sizeof *copy);
}

static Shortlist shortlist(ListCopies *copies, const RowHazards *hazards, BlockStep *step) {
    const NearHazards near = hazards_near(hazards, step);
    return (Shortlist){keep(copies, near.numbers, near.count), near.count};
}

static void look_round(BlockView *view, ListCopies *copies, BlockStep *step,
                       const AnimalSteering *steering) {
    Workspace *workspace = step->workspace;
    view->first = step->block.first;
    view->count = step->block.count;
    view->workspace = workspace;
    view->pieces = (Shortlist){workspace->pieces.items, workspace->pieces.count};
    view->whales =
        steering->sees_whales ? shortlist(copies, &workspace->whales, step) : (Shortlist){0};
    view->bubbles =
        steering->sees_bubbles ? shortlist(copies, &workspace->bubbles, step) : (Shortlist){0};
    for (size_t i = 0; i < steering->watch_count; i++) {
        const NeighbourList list = neighbours_of(step, steering->first_watch + i);
        const bool is_last = i + 1 == steering->watch_count;
        view->lists[i] = (Neighbourhood){
            view->first, is_last ? list.entries : keep(copies, list.entries, list.rounds * LANES),
            list.rounds, LANES, ENTRY_BYTES};
    }
}

void THIS_KERNEL(steer_each)(BlockStep *step, const RuleContext *context) {
    const AnimalSteering *steering = context->state;
    BlockView view;
    ListCopies copies;
    copies.count = 0;
    look_round(&view, &copies, step, steering);
    Decision decisions[LANES];
    steering->decide(context, &view, decisions);
    for (size_t i = 0; i < copies.count; i++) {
        free(copies.items[i]);
    }

    Vectors change = {0};
    Floats alarm = {0};
    for (unsigned lane = 0; lane < view.count; lane++) {
        set_lane(&change, lane, decisions[lane].change);
        alarm[lane] = decisions[lane].alarm;
        if (step->job->schooling.reach == 0) { // for the run's mean_neighbours
            step->sums.neighbours[lane] += (int32_t)decisions[lane].seen;
        }
    }
    // In this order, an alarm that is not a number stays so, and fails the run.
    step->intent.alarm = choose(below(step->intent.alarm, alarm), alarm, step->intent.alarm);
    if (steering->steers) {
        step->velocity = clipped(plus_scaled(step->velocity, change, all(1)),
                                 step->block.pace * step->job->max_speed);
    }
}
