#include "agents/obstacles/keys.h"

#define PLACE FROM(-1e8, 1e8)

const char *const wall_responses[] = {"bounce", "follow", NULL};

CONDITION(needs_rock, key_is(at, "shape", "rock"), "write shape = rock")
CONDITION(needs_sides, !key_is(at, "shape", "rock"), "write shape = wall, or polygon")

static const Key keys[] = {
    {KEY(ObstacleKeys, shape, KEY_CHOICE), "", "none",
     .choices = (const char *const[]){"rock", "wall", "polygon", NULL},
     .help = "rock: a disc, or a sphere in 3D. wall: a thin line through `corners`. polygon: a "
             "closed shape with those corners. In 3D, walls and polygons stand upright."},
    {KEY(ObstacleKeys, centre, KEY_NUMBERS), "m", "none", PLACE,
     .help = "The centre of a single rock."},
    {KEY(ObstacleKeys, count, KEY_INTEGER), "", "none", FROM(0, MAX_OBSTACLE_POINTS),
     .help = "The number of rocks to scatter at random through the ocean. The run's seed decides "
             "their places."},
    {KEY(ObstacleKeys, radius, KEY_NUMBERS), "m", "1", ABOVE(0, 1e8), .needs = needs_rock,
     .help = "The radius of a rock. With `count`, you may give two numbers: the smallest radius "
             "and the largest."},
    {KEY(ObstacleKeys, corners, KEY_CORNERS), "m", "none", PLACE,
     .help = "The corners of one wall or polygon, in order."},
    {KEY(ObstacleKeys, file, KEY_PATH), "", "none",
     .help = "A CSV file of many obstacles. For rocks it has the columns x, y, z and radius. For "
             "walls and polygons it has a row for each corner, with x, y and an id that changes "
             "where the next shape begins."},
    {KEY(ObstacleKeys, response, KEY_CHOICE), "", "bounce", .choices = wall_responses,
     .needs = needs_sides,
     .help = "What an animal does as it nears a wall or polygon. bounce: it turns away. follow: it "
             "swims along it."},
    {KEY(ObstacleKeys, solid, KEY_CHOICE), "", "inside",
     .choices = (const char *const[]){"inside", "outside", NULL},
     .help = "Which side of a polygon is solid. With outside, the polygon is the bank of a pond or "
             "tank, and the animals live within it."},
    {KEY(ObstacleKeys, top, KEY_REAL), "m", "none", PLACE,
     .help = "In 3D, the z of the top of a wall or polygon; z is negative under water. none: it "
             "reaches above the surface."},
    {KEY(ObstacleKeys, bottom, KEY_REAL), "m", "none", PLACE,
     .help = "In 3D, the z of the bottom of a wall or polygon. none: it reaches down through the "
             "floor."},
};

const SectionType obstacle_section = {
    .name = "obstacle",
    .named = true,
    .help = "Something that animals and whales steer round and cannot pass through. Bubbles and "
            "densities do pass through it.",
    SECTION_KEYS(ObstacleKeys, keys),
};

// A shape has one source, and no key that belongs to another shape.
static bool check_source(const Section *section, Error *error) {
    const ObstacleKeys *given = section->values;
    const bool rock = given->shape == OBSTACLE_ROCK;
    const char *ways = rock ? "centre, count and file" : "corners and file";
    const struct {
        const char *key;
        bool set, fits;
    } sources[] = {{"centre", given->centre.count > 0, rock},
                   {"count", given->count != UNSET, rock},
                   {"corners", given->corners.count > 0, !rock},
                   {"file", given->file != NULL, true}};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        if (sources[i].set && (found || !sources[i].fits)) {
            return FAIL_KEY(error, section, sources[i].key,
                            "this shape takes exactly one of %s; remove it", ways);
        }
        found = found || sources[i].set;
    }
    return found || FAIL_KEY(error, section, "shape", "it has no place; add one of %s", ways);
}

static bool check_radius(const Section *section, Error *error) {
    const ObstacleKeys *given = section->values;
    const bool is_range = given->radius.count == 2 && given->count != UNSET &&
                          given->radius.values.x <= given->radius.values.y;
    return given->radius.count == 1 || is_range ||
           FAIL_KEY(error, section, "radius",
                    "write one number; with count, two give the least and then the greatest");
}

static bool check_height(const Section *section, const Ocean *ocean, Error *error) {
    const ObstacleKeys *given = section->values;
    const char *key = !isnan(given->top) ? "top" : !isnan(given->bottom) ? "bottom" : NULL;
    if (key && (ocean->dimensions == 2 || given->shape == OBSTACLE_ROCK ||
                given->solid == SOLID_OUTSIDE)) {
        return FAIL_KEY(error, section, key,
                        "only walls and solid polygons in 3D have one; write none");
    }
    const double top = isnan(given->top) ? 0 : fmin(given->top, 0);
    return !key || fmax(given->bottom, -ocean->size.z) < top ||
           FAIL_KEY(error, section, key,
                    "nothing of it is left in the ocean; keep bottom below top, with z from %g at "
                    "the floor to 0 at the surface",
                    -ocean->size.z);
}

bool obstacle_check_keys(const Section *section, const Ocean *ocean, Error *error) {
    const ObstacleKeys *given = section->values;
    if ((int)given->shape == UNSET) {
        return FAIL_KEY(error, section, "shape", "it is missing; write rock, wall or polygon");
    }
    if (given->solid == SOLID_OUTSIDE && given->shape != OBSTACLE_POLYGON) {
        return FAIL_KEY(error, section, "solid", "only a polygon can be a bank; write inside");
    }
    return check_source(section, error) && check_radius(section, error) &&
           check_height(section, ocean, error) &&
           ocean_check_vector(ocean, section, "centre", given->centre, error);
}
