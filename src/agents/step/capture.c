// A prey goes to its first choice among the free predators that reached it. One that has a handling
// time takes it only if the choice is mutual; any other pair that is still near can meet in the
// next step. All choose by one order, so the first pair in that order is always mutual.
#include "agents/step/capture.h"

#include <stdlib.h>

#include "agents/core/strikes.h"

typedef struct {
    const FoodWeb *web;
    NearSpans near;
} CaptureSearch;

double catch_reach(const Relation *relation, double dt) {
    const double closing = species_top_speed(relation->actor) + species_top_speed(relation->object);
    return relation->catch_distance + closing * dt;
}

static bool takes_time(const FoodLink *link) {
    return link->relation->handling_time > 0;
}

// Those that need no time come first, since they never refuse; then the nearest.
static bool precedes(const Capture *a, const Capture *b) {
    if (takes_time(a->link) != takes_time(b->link)) {
        return takes_time(b->link);
    }
    if (a->squared != b->squared) {
        return a->squared < b->squared;
    }
    if (a->link != b->link) {
        return a->link < b->link;
    }
    const int64_t *predators = a->link->predators->fish.id;
    const int64_t *prey = a->link->prey->fish.id;
    return a->predator != b->predator ? predators[a->predator] < predators[b->predator]
                                      : prey[a->prey] < prey[b->prey];
}

// Appends the pair if the predator is free and came within the catch distance. Both sides of a
// capture use this one sum, so they round alike.
static void add_if_reached(const FoodWeb *web, Capture pair, Captures *found) {
    const FoodLink *link = pair.link;
    if (link->handling && (*link->handling)[pair.predator].whole > 0) {
        return;
    }
    if (link->strikes && aim_of(link->strikes, pair.predator) !=
                             aim_at(link->prey_number, link->prey->fish.id[pair.prey])) {
        return;
    }
    const Fish predator = fish_get(&link->predators->fish, pair.predator);
    const FishArray *prey = &link->prey->fish;
    const Vec3 offset = offset_in(prey->position, &link->prey->grid, pair.prey, predator.position);
    const Vec3 parting = vec3_sub(fish_velocity(prey, pair.prey), velocity_of(&predator));
    const double ago = clamp(vec3_dot(offset, parting) / fmax(vec3_dot(parting, parting), 1e-30), 0,
                             web->last_step);
    const Vec3 nearest = vec3_sub(offset, vec3_scale(parting, ago));
    pair.squared = vec3_dot(nearest, nearest);
    if (pair.squared < square(link->relation->catch_distance) &&
        vec3_dot(offset, offset) < square(catch_reach(link->relation, web->dt))) {
        LIST_PUSH(*found, pair);
    }
}

// Appends the pairs of a link that one animal is in, as its predator or as its prey.
static void add_pairs(CaptureSearch *search, const FoodLink *link, bool as_predator, size_t animal,
                      Captures *found) {
    const LocalSpecies *others = as_predator ? link->prey : link->predators;
    const Fish own = fish_get(&(as_predator ? link->predators : link->prey)->fish, animal);
    chart_near(&others->chart, own.position, catch_reach(link->relation, search->web->dt),
               &search->near);
    FOR_NEAR(number, search->near) {
        const size_t other = chart_index(&others->chart, number);
        add_if_reached(
            search->web,
            as_predator ? (Capture){link, animal, other} : (Capture){link, other, animal}, found);
    }
}

// Replaces `found` by an animal's pairs, in all links.
static void list_pairs(CaptureSearch *search, const LocalSpecies *species, bool as_predator,
                       size_t animal, Captures *found) {
    found->count = 0;
    const FoodWeb *web = search->web;
    for (const FoodLink *link = web->links; link < web->links + web->count; link++) {
        if ((as_predator ? link->predators : link->prey) == species) {
            add_pairs(search, link, as_predator, animal, found);
        }
    }
}

static bool is_first(const Capture *pair, const Captures *pairs, bool of_those_that_take_time) {
    FOR_EACH(const Capture, other, *pairs) {
        if ((takes_time(other->link) || !of_those_that_take_time) && precedes(other, pair)) {
            return false;
        }
    }
    return true;
}

void find_captures(const FoodWeb *web, const LocalSpecies *predators, Span among, Captures *found) {
    CaptureSearch search = {web};
    SCOPED Captures reached = {0};
    SCOPED Captures rivals = {0};
    for (size_t predator = among.first; predator < among.end; predator++) {
        list_pairs(&search, predators, true, predator, &reached);
        FOR_EACH(const Capture, pair, reached) {
            if (!takes_time(pair->link) || is_first(pair, &reached, true)) {
                list_pairs(&search, pair->link->prey, false, pair->prey, &rivals);
                if (is_first(pair, &rivals, false)) {
                    LIST_PUSH(*found, *pair);
                }
            }
        }
    }
    near_spans_release(&search.near);
}
