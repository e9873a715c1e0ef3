// The safe distance of the virtual-ethology paper. An animal that has another of its kind within it
// makes room before it schools, whichever rule it has drawn.
#include "agents/kernel/neighbour_list.h"

typedef struct {
    double safe_distance;
} SafeDistanceKeys;

CONDITION(needs_steering, key_is(at, "rules", "steering"), "write rules = steering")

static const Key keys[] = {
    {KEY(SafeDistanceKeys, safe_distance, KEY_REAL), "m", "0", ANY_LENGTH,
     .help = "With rules = steering, an animal that has another of its species this near, even "
             "behind it, drops cohesion and alignment and steers away. 0 turns this off."},
};

static double safe_distance(const RuleContext *context) {
    return ((const SafeDistanceKeys *)context->keys)->safe_distance;
}

static bool resolve(const RuleContext *context, Error *error) {
    return check_resolution(context->section, "safe_distance", safe_distance(context),
                            &context->habitat->ocean, error);
}

static bool applies(const RuleContext *context) {
    return safe_distance(context) > 0 && species_follows(context->species, "steering");
}

static bool prepare(const RuleContext *context, SteeringJob *job) {
    *(size_t *)context->state = job_watch(job, (Watch){context->local, safe_distance(context)});
    return true;
}

// It must act before the schooling rules, whose sums it empties.
static void make_room(BlockStep *step, const RuleContext *context) {
    const float distance = (float)safe_distance(context);
    const NeighbourList list = neighbours_of(step, *(const size_t *)context->state);
    Vectors away = {0};
    Ints crowding = {0};
    for (size_t round = 0; round < list.rounds; round++) {
        const NeighbourPlace other = place_of(&list, round, step);
        const Floats squared = greater(other.squared, all(1e-12F * distance * distance));
        const Mask near = below(other.squared, all(distance * distance));
        away = plus_scaled(away, other.offset, only(near, -1 / squared));
        crowding = count_where(near, crowding);
    }
    const Mask crowded = below(all(0), to_floats(crowding));
    step->sums.cohesion = choose_vectors(crowded, (Vectors){0}, step->sums.cohesion);
    step->sums.alignment = choose_vectors(crowded, (Vectors){0}, step->sums.alignment);
    steer(step, away, 1e-4F / distance, all(1));
}

RULE(safe_distance) = {
    .keys = {SECTION_KEYS(SafeDistanceKeys, keys), .needs = needs_steering},
    .state_size = sizeof(size_t),
    .resolve = resolve,
    .applies = applies,
    .prepare = prepare,
    .stages[STEER] = make_room,
};
