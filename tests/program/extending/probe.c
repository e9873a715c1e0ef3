// A plug-in that reports what it is given, for test_plugins.py. Macros spoil it in various ways.
#include <baitball/extend.h>
#include <math.h>

#ifndef INTERFACE
#define INTERFACE BAITBALL_PLUGIN_INTERFACE
#endif
#ifndef VERSION
#define VERSION "1.0"
#endif
#ifndef RULE_NAME
#define RULE_NAME "probe"
#endif
#ifndef FIELD_NAME
#define FIELD_NAME "seen"
#endif
#ifndef RADIUS_KEY
#define RADIUS_KEY "radius"
#endif
#ifndef PUSH
#define PUSH 0
#endif

enum { RADIUS, PUSH_X, FAIL_AT };
enum { SEEN, IDS, OFFSET, SQUARES, VELOCITY, THEIR_AGES, AGE, UNIFORM, NORMAL, OWN };

static const BaitballKey keys[] = {
    {"radius", "m", 1, 0, 100},
    {"push", "m/s", PUSH, -10, 10, "<b>Eastwards</b> & on.", .slider = true},
    {"fail_at", "s", 1e9, 0, INFINITY},
    {0},
};

static const BaitballField fields[] = {
    {FIELD_NAME},
    {"ids"},
    {"offset"},
    {"squares"},
    {"velocities"},
    {"their_ages"},
    {"age", "s", 5, "Its age."},
    {"uniform"},
    {"normal"},
    {"own"},
    {0},
};

// One number that tells of all three components.
static float blend(const float vector[3]) {
    return vector[0] + 2 * vector[1] + 3 * vector[2];
}

static void steer(const BaitballContext *context, const BaitballAnimal *animal, double change[3]) {
    float *own = animal->fields;
    own[SEEN] = (float)animal->neighbour_count;
    own[IDS] = own[OFFSET] = own[SQUARES] = own[VELOCITY] = own[THEIR_AGES] = 0;
    for (size_t i = 0; i < animal->neighbour_count; i++) {
        const BaitballNeighbour *other = &animal->neighbours[i];
        own[IDS] += (float)animal->others.id[other->index];
        own[OFFSET] += blend(other->offset);
        own[SQUARES] += other->distance_squared;
        own[VELOCITY] += blend(other->velocity);
        own[THEIR_AGES] += animal->others.fields ? animal->others.fields[AGE][other->index] : -1;
    }
    own[AGE] += (float)context->dt;
    own[UNIFORM] = (float)context->uniform(context);
    context->normal(context); // so that the next comes from two draws
    own[NORMAL] = (float)context->normal(context);
    own[OWN] = (float)(animal->position[0] + animal->size + 2 * animal->max_speed);
    change[0] = context->keys[PUSH_X];
    change[1] = context->time >= context->keys[FAIL_AT] && animal->id >= 7 ? NAN : 0;
}

// The terms of ids 0 and 1 cancel, and would swamp the rest of an ordinary sum.
static double term(const BaitballContext *context, const BaitballAnimal *animal) {
    (void)context;
    return animal->id == 0 ? 1e300 : animal->id == 1 ? -1e300 : animal->id == 2 ? INFINITY : -0.25;
}

const BaitballPlugin baitball_plugin = {
    INTERFACE, "probe", VERSION,
    .rules =
        (const BaitballRule[]){{RULE_NAME, "It reports.", keys, RADIUS_KEY, fields, steer}, {0}},
    .measures = (const BaitballMeasure[]){{"cancelling", .is_total = true, .term = term}, {0}}};
