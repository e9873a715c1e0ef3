// Shows each animal to a plug-in's rule, and checks what the rule decides.
#include "plugins/animals/adapter.h"

#include <inttypes.h>
#include <stdlib.h>

// Its square still fits in a float.
#define GREATEST_CHANGE 1e18

// The last is followed by one for each further species in the sight.
enum { NOT_FINITE, NO_ALARM, NO_NEIGHBOUR, NO_PREY, MISTAKES = NO_PREY + MAX_SEEN_SPECIES };

// That of the lowest id is reported, so that any ranks tell of the same.
static void note_mistake(RuleState *state, int64_t id, int64_t kind) {
    const int64_t mistake = id * MISTAKES + kind;
#pragma omp critical(plugin_mistake)
    state->first_mistake = mistake < state->first_mistake ? mistake : state->first_mistake;
}

// One thread's, for a block.
typedef struct {
    const RuleContext *context;
    const BaitballRule *rule;
    RuleState *state;
    AnimalCall call;
    Company company; // only if the rule gathers
    Things things;
    float fields[MAX_ANIMAL_FIELDS], traits[MAX_TRAITS];
    const float *seen_fields[MAX_ANIMAL_FIELDS];
} Visit;

// Without see_company, a neighbour's index leads into the arrays of its own species.
static void show_arrays(Visit *visit, const SeenSpecies *seen) {
    BaitballAnimal *animal = &visit->call.animal;
    for (size_t k = 0; k < visit->state->sight.field_count; k++) {
        visit->seen_fields[k] = &rule_field(seen->theirs, k)->real;
    }
    animal->others.id = seen->local->fish.id;
    animal->others.alarm = seen->local->fish.alarm;
    animal->others.fields = seen->theirs ? visit->seen_fields : NULL;
}

static void show_own(Visit *visit, size_t index) {
    const RuleContext *context = visit->context;
    const RuleState *state = visit->state;
    const size_t field_count = adapter_of(context)->field_count;
    BaitballAnimal *animal = &visit->call.animal;
    animal_call_describe(&visit->call, &state->source, index);
    for (size_t k = 0; k < field_count; k++) {
        visit->fields[k] = rule_field(context, k)[index].real;
    }
    for (size_t k = 0; k < state->sight.trait_count; k++) {
        visit->traits[k] = trait_read(&state->own_traits[k], context->local, index);
    }
    if (state->handling.kind == TRAIT_FIELD) {
        animal->is_handling = trait_read(&state->handling, context->local, index) > 0;
    }
    if (visit->rule->strike) {
        animal->catch_count = rule_field(context, field_count + STRIKE_CATCH)[index].whole;
    }
}

// Returns how many animals it has seen.
static size_t show_others(Visit *visit, const BlockView *view, size_t lane,
                          BaitballNeighbour *room) {
    const RuleState *state = visit->state;
    BaitballAnimal *animal = &visit->call.animal;
    if (view->whales.count + view->bubbles.count > 0 || state->ranges.obstacles > 0) {
        see_things(animal, &visit->things, &state->ranges, &visit->context->local->job, view);
    }
    if (state->steering.watch_count == 0) {
        return 0;
    }
    if (state->gathers) {
        return see_company(animal, &visit->company, &state->sight, view, lane, room);
    }
    const Neighbourhood near = list_in(view, 0, lane);
    animal->neighbour_count = list_neighbours(&state->sight.species[0].outlook, &near, room);
    return animal->neighbour_count;
}

// In place, since a copy would have to wait for the plug-in's narrower stores.
static void ask_for_change(const Visit *visit, Vec3 *change) {
    const AnimalCall *call = &visit->call;
    visit->rule->steer(&call->context, &call->animal, change->at);
    change->z = call->context.dimensions == 3 ? change->z : 0;
    if (!(fabs(change->x) + fabs(change->y) + fabs(change->z) < GREATEST_CHANGE)) {
        note_mistake(visit->state, call->animal.id, NOT_FINITE);
        *change = vec3(0, 0, 0);
    }
}

static float ask_for_alarm(const Visit *visit) {
    const double alarm = visit->rule->alarm(&visit->call.context, &visit->call.animal);
    if (isnan(alarm)) {
        note_mistake(visit->state, visit->call.animal.id, NO_ALARM);
    }
    return (float)clamp(alarm, 0, 1);
}

static uint64_t ask_for_aim(const Visit *visit) {
    const BaitballAnimal *animal = &visit->call.animal;
    const BaitballNeighbour *prey = visit->rule->strike(&visit->call.context, animal);
    if (!prey) {
        return 0;
    }
    const uintptr_t bytes = (uintptr_t)prey - (uintptr_t)animal->neighbours;
    if (bytes % sizeof *prey != 0 || bytes / sizeof *prey >= animal->neighbour_count) {
        note_mistake(visit->state, animal->id, NO_NEIGHBOUR);
        return 0;
    }
    const Identity who = visit->company.identities.items[prey->index];
    const SeenSpecies *seen = &visit->state->sight.species[who.species];
    if (!seen->is_prey) {
        note_mistake(visit->state, animal->id, NO_PREY + (int64_t)who.species);
    }
    return aim_at((size_t)(seen->local - visit->context->agents->locals.items),
                  seen->local->fish.id[who.index]);
}

static void ask_plugin(const Visit *visit, size_t index, Decision *decision) {
    const RuleContext *context = visit->context;
    const size_t field_count = adapter_of(context)->field_count;
    FieldValue *const *next = context->local->moved.fields + context->first_field;
    decision->change = vec3(0, 0, 0);
    if (visit->rule->steer) {
        ask_for_change(visit, &decision->change);
    }
    decision->alarm = visit->rule->alarm ? ask_for_alarm(visit) : 0;
    if (visit->rule->strike) {
        const uint64_t aim = ask_for_aim(visit);
        next[field_count + AIM_LOW][index].whole = (uint32_t)aim;
        next[field_count + AIM_HIGH][index].whole = (uint32_t)(aim >> 32);
    }
    for (size_t k = 0; k < field_count; k++) {
        next[k][index].real = visit->fields[k];
        if (!isfinite(visit->fields[k])) {
            note_mistake(visit->state, visit->call.animal.id, NOT_FINITE);
        }
    }
}

static BaitballNeighbour *make_room(const RuleState *state, const BlockView *view) {
    size_t listed = 0;
    for (size_t i = 0; i < state->steering.watch_count; i++) {
        listed += view->lists[i].count;
    }
    return (void *)LIST_RESERVE(view->workspace->scratch, listed * sizeof(BaitballNeighbour));
}

// Member by member, since clearing the whole for each block would slow a plain rule.
static void begin_visit(Visit *visit, const RuleContext *context, const BaitballNeighbour *room) {
    RuleState *state = context->state;
    visit->context = context;
    visit->rule = adapter_of(context)->given;
    visit->state = state;
    visit->things = (Things){0};
    animal_call_init(&visit->call, &state->source);
    visit->call.animal.neighbours = room;
    visit->call.animal.fields = visit->fields;
    visit->call.animal.traits = visit->traits;
    if (state->gathers) {
        visit->company = (Company){0};
    } else if (state->sight.count > 0) {
        show_arrays(visit, &state->sight.species[0]);
    }
}

static void decide(const RuleContext *context, const BlockView *view, Decision *decisions) {
    const RuleState *state = context->state;
    BaitballNeighbour *room = make_room(state, view);
    Visit visit;
    begin_visit(&visit, context, room);
    for (size_t lane = 0; lane < view->count; lane++) {
        show_own(&visit, view->first + lane);
        decisions[lane].seen = show_others(&visit, view, lane, room);
        ask_plugin(&visit, view->first + lane, &decisions[lane]);
    }
    if (state->gathers) {
        company_release(&visit.company);
    }
    free(visit.things.items);
}

// Before and after a step

static void find_traits(TraitSource *traits, const RuleAdapter *adapter, const LocalSpecies *local,
                        float place) {
    for (size_t k = 0; k < adapter->trait_count; k++) {
        traits[k] = trait_source(local, adapter->given->traits[k], place);
    }
}

// All that cannot change in mid-run.
static void set_sight(const RuleContext *context, RuleState *state) {
    const RuleAdapter *adapter = adapter_of(context);
    const Section *sections[MAX_SEEN_SPECIES];
    Sight *sight = &state->sight;
    sight->count = species_seen(context, sections);
    sight->trait_count = adapter->trait_count;
    float own_place = NAN;
    for (size_t i = 0; i < sight->count; i++) {
        const LocalSpecies *local = local_species(context->agents, sections[i]->values);
        SeenSpecies *seen = &sight->species[i];
        *seen =
            (SeenSpecies){local,
                          outlook_new(context->local, &local->chart, &local->appearance,
                                      rule_key(context, adapter->radius_key)),
                          same_rule_in(local, context), .is_prey = may_eat(context, sections[i])};
        find_traits(seen->traits, adapter, local, (float)i);
        sight->field_count = seen->theirs ? adapter->field_count : sight->field_count;
        own_place = local == context->local ? (float)i : own_place;
    }
    find_traits(state->own_traits, adapter, context->local, own_place);
    state->handling = trait_source(context->local, "handling", NAN);
    state->gathers = sight->count > 1 || adapter->nearest_key != UNSET ||
                     adapter->trait_count > 0 || adapter->given->strike;
    state->ranges =
        (ThingRanges){rule_key(context, adapter->whale_key), rule_key(context, adapter->bubble_key),
                      rule_key(context, adapter->obstacle_key)};
}

bool prepare_decisions(const RuleContext *context, SteeringJob *job) {
    const RuleAdapter *adapter = adapter_of(context);
    RuleState *state = context->state;
    Sight *sight = &state->sight;
    if (!state->source.local) {
        set_sight(context, state);
    }
    state->source = animal_source(context, rule_section(context), adapter->given->data);
    sight->nearest = adapter->nearest_key == UNSET
                         ? SIZE_MAX
                         : (size_t)llround(rule_key(context, adapter->nearest_key));
    const double radius = rule_key(context, adapter->radius_key);
    state->steering =
        (AnimalSteering){.first_watch = job->lists.watches.count,
                         .watch_count = radius > 0 ? sight->count : 0,
                         .sees_whales = job->surroundings && state->ranges.whales > 0,
                         .sees_bubbles = job->surroundings && state->ranges.bubbles > 0,
                         .steers = adapter->given->steer != NULL,
                         .decide = decide};
    for (size_t i = 0; i < state->steering.watch_count; i++) {
        LocalSpecies *seen = local_species(context->agents, sight->species[i].local->species);
        job_watch(job, (Watch){seen, radius, WATCH_ONE_BY_ONE});
    }
    job_heed(job, (float)state->ranges.whales, (float)state->ranges.bubbles);
    state->first_mistake = INT64_MAX;
    return true;
}

static void explain(const RuleContext *context, int64_t kind, Text *text) {
    const char *own = context->section->name;
    if (kind >= NO_PREY) {
        const Sight *sight = &((const RuleState *)context->state)->sight;
        text_add(text,
                 "a strike at one of %s, which no relation lets %s eat; tell prey from others by "
                 "the trait \"species\"",
                 sight->species[kind - NO_PREY].local->name, own);
    } else if (kind == NO_NEIGHBOUR) {
        text_add(text, "a strike at none of its neighbours; return &animal->neighbours[i], and not "
                       "a copy, or NULL");
    } else {
        text_add(text,
                 "%s; look in the plug-in for a division by zero, as when there are no neighbours",
                 kind == NO_ALARM ? "an alarm that is not a number"
                                  : "a change of velocity or a field that is not finite");
    }
}

bool check_decisions(const RuleContext *context, Error *error) {
    const RuleState *state = context->state;
    const int64_t first = team_reduce_one(context->agents->team, REDUCE_MIN, state->first_mistake);
    if (first == INT64_MAX) {
        return true;
    }
    SCOPED Text mistake = {0};
    explain(context, first % MISTAKES, &mistake);
    return FAIL_RUN(error, "at t = %.9g, [%s] gave animal %" PRId64 " %s",
                    state->source.context.time, rule_section(context)->heading, first / MISTAKES,
                    text_string(&mistake));
}
