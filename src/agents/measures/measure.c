#include "agents/measures/measure.h"

#include "agents/measures/escape.h"
#include "agents/measures/groups.h"
#include "agents/measures/motion.h"
#include "agents/measures/nearest.h"

// Adds what a species has eaten or lost, if it can. Returns its losses.
static int64_t measure_predation(const Agents *agents, const Shoal *shoal, Measures *measures) {
    enum { CATCH, LOSSES };
    int64_t totals[2] = {0};
    bool concerned[2] = {false};
    for (size_t i = 0; i < agents->relations.count; i++) {
        const RelationState *relation = &agents->relations.items[i];
        const bool eats = relation->keys->actor == shoal->species;
        if (relation->keys->kind == RELATION_EAT &&
            (eats || relation->keys->object == shoal->species)) {
            totals[eats ? CATCH : LOSSES] += relation->eaten;
            concerned[eats ? CATCH : LOSSES] = true;
        }
    }
    for (int side = CATCH; side <= LOSSES; side++) {
        if (concerned[side]) {
            team_reduce(agents->team, REDUCE_SUM, &totals[side], 1);
            measures_add_count(measures, shoal->name, side == CATCH ? "catch" : "eaten",
                               totals[side]);
        }
    }
    return totals[LOSSES];
}

static void measure_groups(const Agents *agents, const Shoal *shoal, int64_t count,
                           Measures *measures) {
    const GroupTally tally = count_groups(agents, shoal);
    measures_add_count(measures, shoal->name, "groups", tally.groups);
    measures_add_count(measures, shoal->name, "solitary", tally.solitary);
    measures_add_count(measures, shoal->name, "largest_group", tally.largest);
    measures_add(measures, shoal->name, "mean_group_size",
                 (double)(count - tally.solitary) / fmax((double)tally.groups, 1));
}

static void measure_reserve(const Agents *agents, const Shoal *shoal, int64_t count,
                            Measures *measures) {
    int64_t fatigue = 0;
    for (size_t i = shoal->owned.first; i < shoal->owned.end; i++) {
        fatigue += fatigue_in(shoal->fish.id[i]);
    }
    fatigue = team_reduce_one(agents->team, REDUCE_SUM, fatigue);
    measures_add(measures, shoal->name, "reserve",
                 1 - (double)fatigue / FULL_FATIGUE / fmax((double)count, 1));
}

int64_t agents_measure(const Agents *agents, Measures *measures) {
    int64_t known = 0;
    for (size_t i = 0; i < agents->shoals.count; i++) {
        const Shoal *shoal = &agents->shoals.items[i];
        const int64_t count =
            team_reduce_one(agents->team, REDUCE_SUM, (int64_t)shoal_count(shoal));
        measures_add_count(measures, shoal->name, "count", count);
        measure_motion(agents, shoal, count, measures);
        measures_add(measures, shoal->name, "nearest_neighbour",
                     mean_nearest_distance(agents, shoal, count));
        measure_groups(agents, shoal, count, measures);
        measure_escape(agents, shoal, measures);
        if (species_tires(shoal->species)) {
            measure_reserve(agents, shoal, count, measures);
        }
        known += count + measure_predation(agents, shoal, measures);
    }
    return known;
}
