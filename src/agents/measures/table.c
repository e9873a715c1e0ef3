#include "agents/measures/table.h"

#include "agents/core/census.h"
#include "agents/step/fates.h"

static void take_count(const RuleContext *context, double *values) {
    *values = (double)context->local->total;
}

static const MeasureSet count_measures = {
    (const MeasureInfo[]){
        {"count", "", "The number of living animals.", .is_count = true, .balances = true}, {0}},
    take_count};

static const MeasureSet *const common[] = {&count_measures, &motion_measures, &nearest_measures,
                                           &group_measures};

// Returns the sum of its counts of animals, living or eaten, which must add up to those at the
// start.
static int64_t add_set(const MeasureSet *set, const RuleContext *context, Measures *measures) {
    double values[MAX_RULE_MEASURES];
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        values[i] = (double)NAN;
    }
    set->take(context, values);
    int64_t known = 0;
    for (size_t i = 0; i < COUNT_OF(values) && set->info[i].name; i++) {
        if (!isnan(values[i])) {
            measures_add(measures, context->local->name, set->info[i].name, values[i]);
            measures->items[measures->count - 1].whole = set->info[i].is_count;
            known += set->info[i].balances ? (int64_t)values[i] : 0;
        }
    }
    return known;
}

static double measured_range(const LocalSpecies *local) {
    Reach reach = {.measured = local->species->group_distance};
    FOR_EACH(const RuleContext, context, local->rules) {
        if (context->rule->reach) {
            context->rule->reach(context, &reach);
        }
    }
    return reach.measured;
}

int64_t agents_measure(Agents *agents, Measures *measures) {
    int64_t known = 0;
    FOR_EACH(LocalSpecies, local, agents->locals) {
        local->total = team_reduce_one(agents->team, REDUCE_SUM, (int64_t)local->fish.count);
        Census census;
        census_take(&census, agents, local, census_reach(&agents->grid, local),
                    measured_range(local));
        local->census = &census;
        const RuleContext ruleless = {
            .species = local->section->values, .agents = agents, .local = local};
        for (size_t k = 0; k < COUNT_OF(common); k++) {
            known += add_set(common[k], &ruleless, measures);
        }
        FOR_EACH(const RuleContext, context, local->rules) {
            known += context->rule->measures.take
                         ? add_set(&context->rule->measures, context, measures)
                         : 0;
        }
        local->census = NULL;
        census_release(&census);
        if (can_be_eaten(agents, local)) {
            measure_losses(agents, local, measures);
        }
    }
    return known;
}

static const MeasureSet *set_at(size_t number) {
    if (number <= COUNT_OF(common)) {
        return number < COUNT_OF(common) ? common[number] : &loss_measures;
    }
    const Rule *rule = rule_at(number - COUNT_OF(common) - 1, KERNEL_PORTABLE);
    return rule ? &rule->measures : NULL;
}

const MeasureInfo *species_measure(size_t number) {
    for (size_t i = 0; set_at(i); i++) {
        for (const MeasureInfo *info = set_at(i)->info; info && info->name; info++) {
            if (number-- == 0) {
                return info;
            }
        }
    }
    return NULL;
}

const MeasureTable species_measures = {"A species", "species", .info_at = species_measure};
