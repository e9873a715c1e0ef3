// Reynolds's three rules as a plug-in, written as a user would, for speed.py to time.
#include <baitball/extend.h>
#include <math.h>

enum { RADIUS, RESPONSE_TIME };

static const BaitballKey keys[] = {
    {"radius", "m", 1, 0, 100, "It heeds the neighbours this near."},
    {"response_time", "s", 0.2, 1e-3, 100, "The time in which it means to reach a velocity."},
    {0},
};

static void add(float sum[3], const float term[3], float factor) {
    sum[0] += factor * term[0];
    sum[1] += factor * term[1];
    sum[2] += factor * term[2];
}

// Adds the change that turns the velocity towards a direction, at the cruise speed.
static void steer_towards(const float direction[3], double share, const BaitballAnimal *animal,
                          double change[3]) {
    const float length = sqrtf(direction[0] * direction[0] + direction[1] * direction[1] +
                               direction[2] * direction[2]);
    if (length > 0) {
        const double scale = animal->cruise_speed / (double)length;
        for (int axis = 0; axis < 3; axis++) {
            change[axis] += share * (scale * (double)direction[axis] - animal->velocity[axis]);
        }
    }
}

static void steer(const BaitballContext *context, const BaitballAnimal *animal, double change[3]) {
    float cohesion[3] = {0};
    float alignment[3] = {0};
    float separation[3] = {0};
    for (size_t i = 0; i < animal->neighbour_count; i++) {
        const BaitballNeighbour *other = &animal->neighbours[i];
        const float push = 1 / (other->distance_squared + 1e-12F);
        add(cohesion, other->offset, 1);
        add(alignment, other->velocity, 1);
        add(separation, other->offset, -push);
    }
    const double share = context->dt / context->keys[RESPONSE_TIME];
    steer_towards(cohesion, share, animal, change);
    steer_towards(alignment, share, animal, change);
    steer_towards(separation, 1.5 * share, animal, change);
}

const BaitballPlugin baitball_plugin = {
    BAITBALL_PLUGIN_INTERFACE, "plain_rule", "1",
    .rules = (const BaitballRule[]){{"reynolds", .keys = keys, .radius = "radius", .steer = steer},
                                    {0}}};
