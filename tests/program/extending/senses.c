// Rules that report what they see, raise alarm and strike, and a tactic that calls and gapes, for
// test_plugin_senses.py. Macros spoil them in various ways.
#include <baitball/extend.h>
#include <math.h>

#ifndef TRAIT
#define TRAIT "max_speed"
#endif
#ifndef KIN_RADIUS
#define KIN_RADIUS "radius"
#endif
#ifndef WHALE_KEY
#define WHALE_KEY "whales"
#endif

// One number that tells of all three components.
static float blend(const double vector[3]) {
    return (float)(vector[0] + 2 * vector[1] + 3 * vector[2]);
}

static float or_minus_one(float value) {
    return isnan(value) ? -1 : value;
}

// In every sum, an item counts times its place in the list, so the sums tell of the order too.

enum { KNOWN, KIN_IDS, KIN_SQUARES, KIN_TAGS, OWN_TRAITS, KIN_TRAITS, TRAIT_COUNT = 4 };

static void see_kin(const BaitballContext *context, const BaitballAnimal *animal,
                    double change[3]) {
    (void)context;
    change[0] = 0;
    float *own = animal->fields;
    for (int k = 0; k < KIN_TRAITS + TRAIT_COUNT; k++) {
        own[k] = 0;
    }
    own[KNOWN] = (float)animal->neighbour_count;
    for (int k = 0; k < TRAIT_COUNT; k++) {
        own[OWN_TRAITS] += (float)(k + 1) * or_minus_one(animal->traits[k]);
    }
    for (size_t i = 0; i < animal->neighbour_count; i++) {
        const uint32_t index = animal->neighbours[i].index;
        const float place = (float)(i + 1);
        own[KIN_IDS] += place * (float)animal->others.id[index];
        own[KIN_SQUARES] += place * animal->neighbours[i].distance_squared;
        own[KIN_TAGS] +=
            place *
            (animal->others.fields ? or_minus_one(animal->others.fields[KNOWN][index]) : -2);
        for (int k = 0; k < TRAIT_COUNT; k++) {
            own[KIN_TRAITS + k] += place * or_minus_one(animal->others.traits[k][index]);
        }
    }
}

static void sum_things(float sums[3], const BaitballThing *things, size_t count) {
    sums[0] = (float)count;
    sums[1] = sums[2] = 0;
    for (size_t i = 0; i < count; i++) {
        sums[1] += (float)(i + 1) * (float)things[i].distance;
        sums[2] += blend(things[i].direction) + (float)things[i].radius;
    }
}

static void see_things(const BaitballContext *context, const BaitballAnimal *animal,
                       double change[3]) {
    (void)context;
    change[0] = 0;
    float *own = animal->fields;
    sum_things(own, animal->whales, animal->whale_count);
    sum_things(own + 3, animal->bubbles, animal->bubble_count);
    sum_things(own + 6, animal->obstacles, animal->obstacle_count);
    own[9] = own[10] = 0;
    for (size_t i = 0; i < animal->whale_count; i++) {
        const BaitballThing *whale = &animal->whales[i];
        own[9] +=
            (float)(whale->number + 1) * (blend(whale->velocity) + 2 * blend(whale->to_mouth));
        own[10] += (float)whale->mouth_radius;
    }
}

static double raise_alarm(const BaitballContext *context, const BaitballAnimal *animal) {
    const double level = context->keys[0] < 0 ? (double)NAN : context->keys[0];
    return animal->id == 3 && context->time < context->keys[1] ? level : -1;
}

enum { NEAREST, FURTHEST, NOBODY, A_COPY };

static const BaitballNeighbour *bite(const BaitballContext *context, const BaitballAnimal *animal) {
    static const BaitballNeighbour copy;
    animal->fields[0] = (float)animal->catch_count;
    animal->fields[1] = animal->is_handling;
    if (animal->neighbour_count == 0 || context->keys[2] == NOBODY) {
        return NULL;
    }
    return context->keys[2] == A_COPY
               ? &copy
               : &animal->neighbours[context->keys[2] == NEAREST ? 0 : animal->neighbour_count - 1];
}

enum { CALL, OPEN_AT, FAIL_AT };

// The whales swim straight on, and the first of them calls from the second second.
static void gape(const BaitballContext *context, const BaitballPod *pod, BaitballOrder *orders) {
    orders[0].call = context->time >= 1 ? context->keys[CALL] : 0;
    orders[0].direction[0] += context->time >= context->keys[FAIL_AT] ? (double)NAN : 0;
    for (size_t i = 0; i < pod->whale_count; i++) {
        orders[i].open_mouth = context->time >= context->keys[OPEN_AT];
    }
}

static const BaitballKey plan[] = {
    {"call", "m", 0, 0, 100}, {"open_at", "s", 3, 0, 9}, {"fail_at", "s", 9, 0, 9}, {0}};

static const BaitballKey sight[] = {
    {"radius", "m", 1, 0, 100}, {"nearest", "", 1e6, 0, 1e6}, {"choice", "", 0, 0, 3}, {0}};

static const BaitballRule rules[] = {
    {"kin", .keys = sight, .radius = KIN_RADIUS, .nearest = "nearest", .steer = see_kin,
     .traits = (const char *const[]){"species", "size", TRAIT, "reserve", NULL},
     .fields = (const BaitballField[]){{"known"},
                                       {"kin_ids"},
                                       {"kin_squares"},
                                       {"kin_tags"},
                                       {"own_traits"},
                                       {"kin_species"},
                                       {"kin_sizes"},
                                       {"kin_speeds"},
                                       {"kin_reserves"},
                                       {0}}},
    {"lookout",
     .keys = (const BaitballKey[]){{"whales", "m", 0, 0, 100},
                                   {"bubbles", "m", 0, 0, 100},
                                   {"obstacles", "m", 0, 0, 100},
                                   {0}},
     .whale_range = WHALE_KEY, .bubble_range = "bubbles", .obstacle_range = "obstacles",
     .steer = see_things,
     .fields = (const BaitballField[]){{"whale_count"},
                                       {"whale_gaps"},
                                       {"whale_ways"},
                                       {"bubble_count"},
                                       {"bubble_gaps"},
                                       {"bubble_ways"},
                                       {"obstacle_count"},
                                       {"obstacle_gaps"},
                                       {"obstacle_ways"},
                                       {"whale_motions"},
                                       {"gapes"},
                                       {0}}},
    {"sentry", .keys = (const BaitballKey[]){{"level", "", 1, -1, 9}, {"until", "s", 1, 0, 9}, {0}},
     .alarm = raise_alarm},
    {"biter", .keys = sight, .radius = "radius", .nearest = "nearest", .strike = bite,
     .fields = (const BaitballField[]){{"told_catch"}, {"told_handling"}, {0}}},
    {"rival_biter", .keys = sight, .radius = "radius", .strike = bite,
     .fields = (const BaitballField[]){{"rival_catch"}, {"rival_handling"}, {0}}},
    {0},
};

const BaitballPlugin baitball_plugin = {
    BAITBALL_PLUGIN_INTERFACE, "senses", "1.0", .rules = rules,
    .tactics = (const BaitballTactic[]){{"gaper", .keys = plan, .give_orders = gape}, {0}}};
