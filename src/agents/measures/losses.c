// Who has eaten a species, and how those that were eaten differ from the rest.
#include "agents/measures/table.h"
#include "agents/species/relation.h"
#include "agents/step/fates.h"

#define SELECTION_ON(trait, taken)                                                                 \
    "The " trait " of those eaten, less the mean of all that were alive at the time, in standard " \
    "deviations. Above 0, " taken " were taken more often."

static const MeasureInfo info[] = {
    [BY_SIZE] = {"size_selection", "", SELECTION_ON("size", "the large")},
    [BY_SPEED] = {"speed_selection", "", SELECTION_ON("max_speed", "the fast")},
    [BY_CENTRALITY] = {"centrality_selection", "",
                       SELECTION_ON("centrality before the attack", "those deep in a group")},
    {"eaten_by_*", "", "Those of it that whales, or one other species, have eaten.",
     .is_count = true},
    {0},
};

const MeasureSet loss_measures = {info};

static void add_eaten_by(const LocalSpecies *prey, const char *eater, int64_t count,
                         Measures *measures) {
    SCOPED char *name = format_string("eaten_by_%s", eater);
    measures_add_count(measures, prey->name, name, count);
}

// Returns how many that is.
static int64_t measure_eaten_by(const Agents *agents, const LocalSpecies *prey,
                                const LocalSpecies *predators, Measures *measures) {
    int64_t count = 0;
    bool eats = false;
    FOR_SECTIONS(section, prey->scenario, &relation_section) {
        const Relation *relation = section->values;
        if (relation->kind == RELATION_EAT && relation->actor == predators->species &&
            relation->object == prey->species) {
            eats = true;
            count += prey->fates->eaten[section - prey->scenario->items];
        }
    }
    if (eats) {
        count = team_reduce_one(agents->team, REDUCE_SUM, count);
        add_eaten_by(prey, predators->name, count, measures);
    }
    return count;
}

static bool differs_in(const LocalSpecies *local, SelectedTrait trait) {
    const Species *species = local->species;
    const bool in_size = species->size_variation > 0;
    const bool is_noted =
        local->core_fields[NOTE_AT_ATTACK] != UNSET || local->core_fields[NOTE_EARLIER] != UNSET;
    return trait == BY_SIZE ? in_size
           : trait == BY_SPEED
               ? species->speed_variation > 0 || species->start_traits == TRAITS_FROM_FILE ||
                     (in_size && species->speed_exponent != 0)
               : is_noted;
}

void measure_losses(const Agents *agents, const LocalSpecies *prey, Measures *measures) {
    int64_t missing = prey->species->count + prey->added - prey->removed - prey->total;
    FOR_EACH(const LocalSpecies, predators, agents->locals) {
        missing -= measure_eaten_by(agents, prey, predators, measures);
    }
    if (scenario_has(prey->scenario, "pod")) {
        add_eaten_by(prey, WHALE_NAME, missing, measures);
    }
    for (SelectedTrait trait = 0; trait < SELECTIONS; trait++) {
        const Selection *selection = &prey->fates->selections[trait];
        if (differs_in(prey, trait)) {
            measures_add(measures, prey->name, info[trait].name,
                         ratio(selection->sum, (double)selection->count));
            measures->items[measures->count - 1].unknown = selection->count == 0;
        }
    }
}
