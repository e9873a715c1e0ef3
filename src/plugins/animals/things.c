#include "plugins/animals/things.h"

#include <stdlib.h>
#include <string.h>

// One animal's search.
typedef struct {
    Things *found;
    const Ocean *ocean;
    Vec3 place;
} ThingSearch;

// All within `radius` of the point at `offset`. NULL if that is out of range.
static BaitballThing *add_thing(const ThingSearch *search, uint32_t number, Vec3 offset,
                                double radius, double range) {
    const double distance = vec3_length(offset) - radius;
    if (distance >= range) {
        return NULL;
    }
    const Vec3 way = vec3_unit(offset);
    LIST_PUSH(*search->found, (BaitballThing){.distance = distance,
                                              .direction = {way.x, way.y, way.z},
                                              .radius = radius,
                                              .number = number});
    return &search->found->items[search->found->count - 1];
}

static void add_capsules(const ThingSearch *search, const Hazards *hazards, Shortlist near,
                         double range, bool are_whales) {
    for (size_t i = 0; i < near.count; i++) {
        const Capsule *body = &hazards->capsules.items[near.numbers[i]];
        const Vec3 centre = ocean_offset(search->ocean, search->place, body->centre);
        const double along =
            clamp(-vec3_dot(centre, body->axis), -body->half_length, body->half_length);
        BaitballThing *thing = add_thing(
            search, near.numbers[i], vec3_along(centre, body->axis, along), body->radius, range);
        if (thing && are_whales) {
            const Vec3 mouth = vec3_along(centre, body->axis, body->half_length + body->radius);
            memcpy(thing->velocity, body->velocity.at, sizeof thing->velocity);
            memcpy(thing->to_mouth, mouth.at, sizeof thing->to_mouth);
            thing->mouth_radius = body->flare;
        }
    }
}

// Finds the offset to a rock's centre, or to the nearest point of a flat piece. Returns whether the
// piece faces the place: a polygon's sides are not seen from behind, nor its top from beside it.
static bool offset_to_piece(const Obstacles *obstacles, const Piece *piece, Vec3 place,
                            Vec3 *offset) {
    *offset = vec3_sub(piece->origin, place);
    if (piece->kind == PIECE_ROCK) {
        return true;
    }
    offset->z = clamp(place.z, piece->bounds.low.z, piece->bounds.high.z) - place.z;
    if (piece->kind == PIECE_BODY) {
        *offset = vec3(0, 0, offset->z);
        return body_covers(obstacles, piece, place);
    }
    const Vec3 from_start = in_face_frame(piece, vec3_scale(*offset, -1));
    *offset = vec3_along(*offset, piece->along, clamp(from_start.x, 0, piece->length));
    return piece->shape->kind != OBSTACLE_POLYGON || from_start.y >= 0;
}

static void add_pieces(const ThingSearch *search, const Obstacles *obstacles, Shortlist near,
                       double range) {
    for (size_t i = 0; i < near.count; i++) {
        const Piece *piece = &obstacles->pieces.items[near.numbers[i]];
        Vec3 offset;
        if (bounds_within(&piece->bounds, search->place, range) &&
            offset_to_piece(obstacles, piece, search->place, &offset)) {
            add_thing(search, near.numbers[i], offset,
                      piece->kind == PIECE_ROCK ? piece->shape->radius : 0, range);
        }
    }
}

static int by_distance(const void *a, const void *b) {
    const BaitballThing *first = a;
    const BaitballThing *second = b;
    return first->distance != second->distance
               ? (first->distance > second->distance) - (first->distance < second->distance)
               : (first->number > second->number) - (first->number < second->number);
}

static const BaitballThing *in_order(BaitballThing *things, size_t count) {
    qsort(things, count, sizeof *things, by_distance);
    return things;
}

void see_things(BaitballAnimal *animal, Things *things, const ThingRanges *ranges,
                const SteeringJob *job, const BlockView *view) {
    const double *place = animal->position;
    const ThingSearch search = {things, &job->grid->ocean, vec3(place[X], place[Y], place[Z])};
    const Surroundings *hunt = job->surroundings;
    things->count = 0;
    if (hunt) {
        add_capsules(&search, &hunt->predators, view->whales, ranges->whales, true);
    }
    animal->whale_count = things->count;
    if (hunt) {
        add_capsules(&search, &hunt->bubbles, view->bubbles, ranges->bubbles, false);
    }
    const size_t hazards = things->count;
    animal->bubble_count = hazards - animal->whale_count;
    if (ranges->obstacles > 0) {
        add_pieces(&search, job->obstacles, view->pieces, ranges->obstacles);
    }
    animal->obstacle_count = things->count - hazards;

    BaitballThing *all = LIST_RESERVE(*things, 1);
    animal->whales = in_order(all, animal->whale_count);
    animal->bubbles = in_order(all + animal->whale_count, animal->bubble_count);
    animal->obstacles = in_order(all + hazards, animal->obstacle_count);
}
