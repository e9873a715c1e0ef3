#include "sweep/search/search.h"

#include <stdlib.h>
#include <string.h>

#include "sweep/design.h"
#include "sweep/search/evolution.h"

// A map begins with this many batches of even samples, and keeps one point in this many so.
enum { FIRST_BATCHES = 4, EVEN_SAMPLE_EVERY = 8 };

struct Search {
    Ledger *ledger;
    Design design;
    Evolution *evolution;      // for optimising
    Atlas atlas;               // for mapping
    int64_t proposed, learned; // batches
    int64_t awaited;           // the cases of the next batch before this one have ended
};

Search *search_new(Ledger *ledger) {
    const Plan *plan = ledger->plan;
    Search *search = allocate(1, sizeof *search);
    *search = (Search){ledger, design_new(plan, ledger->numbering)};
    if (plan->keys->design == DESIGN_OPTIMISE) {
        search->evolution =
            evolution_new(plan->axis_count, (size_t)plan->keys->batch - 1, plan->keys->seed);
    } else if (plan->keys->design == DESIGN_MAP) {
        search->atlas = atlas_new(ledger);
    }
    return search;
}

void search_release(Search *search) {
    if (search) {
        if (search->evolution) {
            evolution_release(search->evolution);
        }
        atlas_release(&search->atlas);
        free(search);
    }
}

static double *coordinates_of(const Search *search, int64_t point) {
    return search->ledger->coordinates + (size_t)point * search->ledger->plan->axis_count;
}

// Replicates that were added later refine the tables, but cannot change where the search has been.
static int64_t replicates_of(const Search *search) {
    return search->ledger->numbering->items[0].replicates;
}

// A point that is on record stays there, even if this build would round it otherwise.
static void propose(Search *search, int64_t point) {
    const int64_t batch = search->ledger->plan->keys->batch;
    double *coordinates = coordinates_of(search, point);
    if (!isnan(*coordinates)) {
        return;
    }
    if (search->evolution && point % batch == 0) {
        evolution_estimate(search->evolution, coordinates);
    } else if (search->evolution) {
        evolution_propose(search->evolution, point, coordinates);
    } else if (point < FIRST_BATCHES * batch || search->atlas.filled.count == 0) {
        design_point(&search->design, point, coordinates);
    } else if (point % EVEN_SAMPLE_EVERY == 0) {
        design_point(&search->design,
                     FIRST_BATCHES * batch + (point - FIRST_BATCHES * batch) / EVEN_SAMPLE_EVERY,
                     coordinates);
    } else {
        atlas_propose(&search->atlas, point, coordinates);
    }
}

// The noise in a point's loss shows in the difference between its even and its odd replicates.
static void learn_losses(Search *search, int64_t first, size_t count) {
    const Ledger *ledger = search->ledger;
    const Criteria *goals = &ledger->plan->criteria[FOR_GOAL];
    double *means = allocate(ledger->watched_count, sizeof *means);
    double *losses = allocate(count, sizeof *losses);
    double noise = 0;
    double compared = 0;
    for (size_t i = 0; i < count; i++) {
        double halves[2];
        for (int64_t half = 0; half < 2; half++) {
            ledger_means(ledger, first + (int64_t)i, half, 2, replicates_of(search), means);
            halves[half] = goal_loss(goals, means);
        }
        ledger_means(ledger, first + (int64_t)i, 0, 1, replicates_of(search), means);
        losses[i] = goal_loss(goals, means);
        if (isfinite(halves[0] - halves[1])) {
            noise += (square(halves[0] - halves[1]) / 4 - noise) / ++compared;
        }
    }
    evolution_learn(search->evolution, coordinates_of(search, first), losses, noise);
    free(losses);
    free(means);
}

static bool batch_has_ended(Search *search) {
    const Ledger *ledger = search->ledger;
    const int64_t batch = ledger->plan->keys->batch;
    for (; search->awaited < batch * replicates_of(search); search->awaited++) {
        const Case which = {search->learned * batch + search->awaited % batch,
                            search->awaited / batch};
        if (ledger->endings[number_of_case(ledger->numbering, which)] == CASE_PENDING) {
            return false;
        }
    }
    search->awaited = 0;
    return true;
}

// A map proposes one batch ahead of what it has learned, so no rank waits for a batch's last case.
int64_t search_open_points(Search *search) {
    const Plan *plan = search->ledger->plan;
    const int64_t points = numbering_size(search->ledger->numbering).points;
    const int64_t batch = plan->keys->batch;
    while (plan_searches(plan)) {
        for (; search->proposed <= search->learned + !search->evolution &&
               search->proposed < points / batch;
             search->proposed++) {
            for (int64_t i = 0; i < batch; i++) {
                propose(search, search->proposed * batch + i);
            }
        }
        if (search->learned == search->proposed || !batch_has_ended(search)) {
            return search->proposed * batch;
        }
        const int64_t first = search->learned++ * batch;
        if (search->evolution) {
            learn_losses(search, first + 1, (size_t)batch - 1);
        }
        for (int64_t i = 0; !search->evolution && i < batch; i++) {
            atlas_add(&search->atlas, first + i);
        }
    }
    return points;
}

void search_add_coordinates(const Search *search, int64_t point, Text *out) {
    const Plan *plan = search->ledger->plan;
    for (size_t i = 0; plan_searches(plan) && i < plan->axis_count; i++) {
        text_add(out, "%s%s", i ? "," : "", exact_number(coordinates_of(search, point)[i]).chars);
    }
}

void search_add_values(const Search *search, int64_t point, Text *out) {
    const Plan *plan = search->ledger->plan;
    double coordinates[MAX_AXES];
    if (plan_searches(plan)) {
        memcpy(coordinates, coordinates_of(search, point), plan->axis_count * sizeof *coordinates);
    } else {
        design_point(&search->design, point, coordinates);
    }
    design_add_values(plan, coordinates, out);
}

bool search_add_estimate(const Search *search, Text *out) {
    double coordinates[MAX_AXES];
    if (!search->evolution || search->learned == 0) {
        return false;
    }
    evolution_estimate(search->evolution, coordinates);
    design_add_values(search->ledger->plan, coordinates, out);
    return true;
}
