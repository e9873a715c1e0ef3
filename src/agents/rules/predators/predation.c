// Being eaten by another species, the time that a predator takes over it, and the count of it on
// both sides.

#include "agents/core/strikes.h"
#include "agents/rules/common/related.h"
#include "agents/step/capture.h"
#include "agents/step/fates.h"

FIELD_READER(read_handling, FieldValue, int64_t, it->whole > 0)

static const AnimalField fields[] = {
    {HANDLING_FIELD, "steps", FIELD_UINT32,
     .shown = {"handling", "1", FIELD_INT64, 1, read_handling}},
    {0},
};

static const Relation *eating_in(const Section *section) {
    const Relation *relation = section->values;
    return relation->kind == RELATION_EAT && relation->actor ? relation : NULL;
}

static bool is_prey_in(const RuleContext *context, const Section *section) {
    return eating_in(section) && eating_in(section)->object == context->species;
}

static int64_t *eaten_in(const LocalSpecies *prey, const Section *section) {
    return &prey->fates->eaten[section - prey->scenario->items];
}

static bool applies(const RuleContext *context) {
    bool concerned = false;
    FOR_SECTIONS(section, context->habitat->scenario, &relation_section) {
        const Relation *relation = eating_in(section);
        concerned |= relation &&
                     (relation->actor == context->species || relation->object == context->species);
    }
    return concerned;
}

// Whether the species has a handling time; for NULL, whether any has.
static bool handles(const Habitat *habitat, const Species *species) {
    bool found = false;
    FOR_SECTIONS(section, habitat->scenario, &relation_section) {
        const Relation *relation = eating_in(section);
        found |=
            relation && relation->handling_time > 0 && (!species || relation->actor == species);
    }
    return found;
}

static bool needs_fields(const RuleContext *context) {
    return handles(context->habitat, context->species);
}

// With any handling time or strike, prey must be shared out among predators, and capture.h does so
// for all. Otherwise each prey need only look for a predator, which the steering kernel does
// faster.
static bool is_paired(const RuleContext *context) {
    bool any_strikes = false;
    FOR_EACH(const LocalSpecies, local, context->agents->locals) {
        any_strikes |= strikes_of(local) != NULL;
    }
    return any_strikes || handles(context->habitat, NULL);
}

static double longest_catch(const Habitat *habitat) {
    double longest = 0;
    FOR_SECTIONS(section, habitat->scenario, &relation_section) {
        longest =
            eating_in(section) ? fmax(longest, catch_reach(section->values, habitat->dt)) : longest;
    }
    return longest;
}

// With no handling time

static bool prepare(const RuleContext *context, SteeringJob *job) {
    if (is_paired(context)) {
        job_watch(job, (Watch){context->local, longest_catch(context->habitat), WATCH_BY_SEARCH});
        return false;
    }
    RelatedList *predators = context->state;
    predators->count = 0;
    FOR_SECTIONS(section, context->habitat->scenario, &relation_section) {
        if (is_prey_in(context, section)) {
            relate(predators, context, job, section,
                   catch_reach(section->values, context->habitat->dt));
        }
    }
    return predators->count > 0;
}

// For each lane, the predator that came nearest. Among equals it is the first on the chart.
typedef struct {
    int64_t id[LANES];
    float squared[LANES];
} Captors;

// The fish that a predator came within the catch distance of, at any moment of the last step.
INLINE unsigned caught_by(const Related *predator, NeighbourList list, const BlockStep *step,
                          Captors *captors) {
    const Floats last_step = all(step->job->key.step > 0 ? step->job->dt : 0);
    const float distance = (float)predator->relation->catch_distance;
    unsigned caught = 0;
    for (size_t round = 0; round < list.rounds; round++) {
        const NeighbourPlace place = place_of(&list, round, step);
        const Vectors offset = place.offset;
        const Vectors parting = minus(motion_of(&list, round).velocity, step->block.velocity);
        const Floats ago = within(
            dot(offset, parting) / greater(dot(parting, parting), all(1e-30F)), all(0), last_step);
        const Vectors nearest = plus_scaled(offset, parting, -ago);
        const Floats squared = dot(nearest, nearest);
        const Mask reached = both(below(squared, all(distance * distance)),
                                  below(place.squared, all(predator->reach * predator->reach)));
        FOR_LANES(lane, both(reached, step->block.present)) {
            if (!(caught >> lane & 1) || squared[lane] < captors->squared[lane]) {
                captors->id[lane] = predator->other->fish.id[index_of(&list, round, lane)];
                captors->squared[lane] = squared[lane];
            }
            caught |= 1U << lane;
        }
    }
    return caught;
}

// A fish within reach of several species is eaten by that of the first [relation.NAME].
static void remove_eaten(BlockStep *step, const RuleContext *context) {
    unsigned gone = 0;
    Captors captors;
    FOR_RELATED(predator, (const RelatedList *)context->state) {
        const unsigned caught =
            caught_by(predator, neighbours_of(step, predator->watch), step, &captors) & ~gone;
        FOR_BITS(lane, caught) {
            fates_kill(context->local, step->block.first + lane,
                       (Eater){predator->section, captors.id[lane]});
        }
        gone |= caught;
    }
}

// With one

static void list_links(const Agents *agents, FoodWeb *web) {
    web->count = 0;
    web->dt = agents->dt;
    web->last_step = agents->step > 0 ? agents->dt : 0;
    FOR_SECTIONS(section, agents->habitat.scenario, &relation_section) {
        const Relation *relation = eating_in(section);
        if (relation) {
            LocalSpecies *predators = local_species(agents, relation->actor);
            LocalSpecies *prey = local_species(agents, relation->object);
            web->links[web->count++] = (FoodLink){section,
                                                  relation,
                                                  predators,
                                                  prey,
                                                  handling_steps(predators),
                                                  strikes_of(predators),
                                                  (size_t)(prey - agents->locals.items)};
        }
    }
}

static bool owns(const LocalSpecies *local, size_t animal) {
    return animal < local->fish.count;
}

// The context is the predator's. The handling time is rounded up to whole steps, of which this is
// the first.
static void carry_out(const RuleContext *context, const Capture *capture) {
    const FoodLink *link = capture->link;
    if (owns(link->prey, capture->prey)) {
        fates_kill(link->prey, capture->prey,
                   (Eater){link->section, link->predators->fish.id[capture->predator]});
    }
    LocalSpecies *own = context->local;
    if (owns(own, capture->predator) && link->strikes) {
        own->moved.fields[link->strikes - own->fish.fields + STRIKE_CATCH][capture->predator]
            .whole++;
    }
    if (owns(own, capture->predator) && link->relation->handling_time > 0) {
        const double steps = link->relation->handling_time / context->habitat->dt * (1 - 1e-13);
        own->moved.fields[context->first_field][capture->predator].whole =
            (uint32_t)fmin(steps, UINT32_MAX);
    }
}

static void count_down(const RuleContext *context) {
    const FishArray *moved = &context->local->moved;
    FieldValue *steps = moved->fields[context->first_field];
    for (size_t i = 0; i < moved->count; i++) {
        steps[i].whole -= steps[i].whole > 0;
    }
}

// The predators in the halo hunt too, since their prey may be this rank's.
static bool hunt(const RuleContext *context, Error *error) {
    (void)error;
    if (!is_paired(context)) {
        return true;
    }
    if (needs_fields(context)) {
        count_down(context);
    }
    FoodWeb web;
    list_links(context->agents, &web);
    const Span all_held = {0, context->local->chart.count};
#pragma omp parallel if (worth_threads(all_held.end))
    {
        SCOPED Captures captures = {0};
        find_captures(&web, context->local, thread_share(all_held), &captures);
        for (size_t i = 0; i < captures.count; i++) {
            carry_out(context, &captures.items[i]);
        }
    }
    return true;
}

// The counts

static void serialise(const RuleContext *context, const Checkpoint *checkpoint) {
    FOR_SECTIONS(section, context->habitat->scenario, &relation_section) {
        if (is_prey_in(context, section)) {
            serialise_total(checkpoint, "agents/eaten", section->name,
                            eaten_in(context->local, section));
        }
    }
}

enum { CATCH, EATEN, HANDLING };

static const MeasureInfo measures[] = {
    [CATCH] = {"catch", "", "The number of animals that this species has eaten so far.",
               .is_count = true},
    [EATEN] = {"eaten", "",
               "The number of this species that other species have eaten so far. The whales' catch "
               "is counted apart.",
               .is_count = true, .balances = true},
    [HANDLING] = {"handling", "", "The share of these predators that are busy handling a catch."},
    {0},
};

static double share_handling(const RuleContext *context) {
    const LocalSpecies *local = context->local;
    int64_t busy = 0;
    for (size_t i = 0; i < local->fish.count; i++) {
        busy += rule_field(context, 0)[i].whole > 0;
    }
    return (double)team_reduce_one(context->agents->team, REDUCE_SUM, busy) /
           fmax((double)local->total, 1);
}

static void measure(const RuleContext *context, double *values) {
    if (needs_fields(context)) {
        values[HANDLING] = share_handling(context);
    }
    FOR_SECTIONS(section, context->habitat->scenario, &relation_section) {
        const Relation *relation = eating_in(section);
        if (relation &&
            (relation->actor == context->species || relation->object == context->species)) {
            const LocalSpecies *prey = local_species(context->agents, relation->object);
            double *total = &values[prey == context->local ? EATEN : CATCH];
            *total = fmax(*total, 0) + (double)team_reduce_one(context->agents->team, REDUCE_SUM,
                                                               *eaten_in(prey, section));
        }
    }
}

RULE(predation) = {
    .fields = fields,
    .state_size = sizeof(RelatedList),
    .applies = applies,
    .needs_fields = needs_fields,
    .prepare = prepare,
    .stages[SETTLE] = remove_eaten,
    .finish = hunt,
    .serialise = serialise,
    .measures = {measures, measure},
};
