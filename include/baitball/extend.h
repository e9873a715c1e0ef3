// Adds rules, measures and tactics to baitball, in plain C. A plug-in is a shared library that
// defines `baitball_plugin`. It needs this header alone, and links to nothing.
//
// Several threads call a rule or a measure at once, in no fixed order. A function that uses only
// its arguments gives the same bits on any ranks and threads, and across a restart. No pointer
// that it is given outlives the call. Units are SI; z points up, and is 0 at the surface.
#ifndef BAITBALL_EXTEND_H
#define BAITBALL_EXTEND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// It rises with any change to the structs below. The program refuses a plug-in built for another.
#define BAITBALL_PLUGIN_INTERFACE 2

#ifdef __cplusplus
extern "C" {
#endif

// Every name takes 1 to 32 of the characters A-Z a-z 0-9 _ -. A unit or a line of help may be
// NULL. Every list ends with an item that has no name, and may be NULL itself.

// A number that a scenario can set, and a sweep can vary.
typedef struct {
    const char *name, *unit;
    double value;       // the default
    double least, most; // both are allowed
    const char *help;
    bool slider; // the live page offers it, and it may then change in mid-run
} BaitballKey;

// What every function is given.
typedef struct BaitballContext {
    const double *keys; // their values, in the order of their list
    void *data;         // as in the rule, measure or tactic
    double time, dt;    // at the start of this step, and its length
    int dimensions;     // in two, each z is 0

    // Each call gives the next number of a stream that depends only on the seed, the step, the
    // animal, and the name of the rule, measure or tactic.
    double (*uniform)(const struct BaitballContext *context); // strictly between 0 and 1
    double (*normal)(const struct BaitballContext *context);  // of mean 0 and deviation 1
    void *stream;                                             // private
} BaitballContext;

typedef struct {
    float offset[3]; // from the animal to this one, through a periodic face if that is nearer
    float distance_squared;
    float velocity[3];
    uint32_t index; // into the arrays of `others`
} BaitballNeighbour;

// A whale, a column of bubbles, a rock, or one flat side of a wall or polygon.
typedef struct {
    double distance;     // from the animal's centre to its surface; below 0 inside it
    double direction[3]; // from the animal towards it, of length 1
    double radius;       // of the whale's body, the column or the rock; 0 for a flat side
    uint32_t number;     // a whale keeps its own, from 0; for the rest it holds for one step

    // These are 0 but for a whale:
    double velocity[3];
    double to_mouth[3];  // from the animal
    double mouth_radius; // 0 while its mouth is shut
} BaitballThing;

// An animal as it was at the start of the step.
typedef struct {
    int64_t id;
    double position[3], velocity[3];
    double size, cruise_speed, max_speed; // its own, where a species varies
    double alarm;                         // from 0 to 1

    // Those that it sees: within the radius and outside its blind zone. Never itself.
    const BaitballNeighbour *neighbours;
    size_t neighbour_count;
    struct {
        const int64_t *id; // animals of two species may have the same
        const float *alarm;
        // fields[field][index]. It is NULL if no species that is seen follows the rule.
        const float *const *fields;
        const float *const *traits; // traits[trait][index]
    } others;

    // A measure gets none of the rest.
    float *fields;       // those of the rule, which it may change
    const float *traits; // its own

    // Those within the rule's ranges, on all sides. In each list the nearest is first. In a
    // periodic ocean, each image of an obstacle counts.
    const BaitballThing *whales, *bubbles, *obstacles;
    size_t whale_count, bubble_count, obstacle_count;

    bool is_handling;    // it is busy with a catch, and can take no other
    int64_t catch_count; // how many it has eaten, if the rule has a `strike`
} BaitballAnimal;

// A number that each animal carries. Checkpoints and snapshots hold it, and its mean is the measure
// SPECIES.NAME.
typedef struct {
    const char *name, *unit;
    float initial;
    const char *help;
} BaitballField;

// It acts on each species for which the scenario has a section [NAME.SPECIES]. It needs a name and
// one of `steer`, `alarm` and `strike`, which are called in that order. What is NULL costs nothing.
typedef struct {
    const char *name, *help;
    const BaitballKey *keys;
    // The name of the key that says how far an animal sees its neighbours. They are of its own
    // species, unless the section's key `sees` names one or more.
    const char *radius;
    const BaitballField *fields;
    // Sets the change of velocity in this step, which starts as zero. It is added after the
    // built-in rules have acted, and the sum is cut to the animal's max_speed.
    void (*steer)(const BaitballContext *context, const BaitballAnimal *animal, double change[3]);
    void *data;

    // The name of the key that says how many neighbours it heeds, to the nearest whole number. It
    // is then given the nearest of those that it sees, in order of distance.
    const char *nearest;
    // The names of the keys that say how far it sees each kind of thing.
    const char *whale_range, *bubble_range, *obstacle_range;
    // What it reads of itself and its neighbours, ending with NULL: "size", "max_speed", "species"
    // (the place in `sees`, from 0), or a field of any rule, by its name in snapshots. A trait or a
    // field is NaN in an animal that lacks it.
    const char *const *traits;

    // Returns the least alarm that the animal is to have after this step, which is cut to 0 to 1.
    // Alarm then spreads, hastens the animals and fades as its species' keys say.
    double (*alarm)(const BaitballContext *context, const BaitballAnimal *animal);
    // Returns the one of its `neighbours` that it strikes at in this step, or NULL. The species
    // needs a relation of kind = eat, and eats only what it strikes at. A strike succeeds if the
    // two pass within the relation's catch_distance in this step, unless the animal is handling a
    // catch or another predator comes nearer. The prey is removed in the next step.
    const BaitballNeighbour *(*strike)(const BaitballContext *context,
                                       const BaitballAnimal *animal);
} BaitballRule;

// The measure SPECIES.NAME of every species. Its keys are in the section [NAME].
typedef struct {
    const char *name, *unit, *help;
    const BaitballKey *keys;
    bool needs_neighbours; // those of its own species within its group_distance
    bool is_total;         // the sum over the animals, in place of their mean
    // One animal's term. One that is not finite is left out, and the mean of none is 0.
    double (*term)(const BaitballContext *context, const BaitballAnimal *animal);
    void *data;
} BaitballMeasure;

typedef struct {
    double position[3], heading[3], speed;    // of its mouth; the heading has length 1
    double to_school[3];                      // from there to the school's centre
    double length, cruise_speed, lunge_speed; // its own
    double spare_breath;                      // seconds until it must make for the surface
    bool is_blower;                           // one of the first pod.blowers
    bool takes_orders; // false from when it opens its mouth or needs air, until the next hunt
    bool is_lunging;
} BaitballWhale;

typedef struct {
    const BaitballWhale *whales;
    size_t whale_count;
    struct {
        int64_t count;
        double centre[3], width, height;
        double density, polarisation;
    } school;      // the one that is hunted, as the survey tells of it, with its error and delay
    int64_t hunt;  // counted from 1
    double *state; // the tactic's own numbers; they start as zeros, and checkpoints hold them
} BaitballPod;

// A whale follows it within the limits of its body, and round obstacles and other whales. With
// pod.lunge = turns, it waits for its turn to lunge or to open its mouth. Fish hear only the
// loudest call.
typedef struct {
    double direction[3]; // of any length
    double speed;        // in a lunge the whale sets its own
    bool blow;           // release bubbles, unless pod.bubbles is off
    bool lunge;          // charge, and open the mouth on reaching the school
    bool open_mouth;     // at once, wherever the school is
    double call;         // the distance within which its call startles fish fully; 0 for silence
    double holding_back; // in a lunge: from 0 to go flat out, to 1 to keep to its turning speed
} BaitballOrder;

// A way of hunting, chosen by `pod.tactic = NAME`. Its keys are in the section [NAME].
typedef struct {
    const char *name, *help;
    const BaitballKey *keys;
    size_t state_count;
    // Called on one rank at each step of a hunt. There is an order for each whale, which starts as
    // straight on at its cruise speed.
    void (*give_orders)(const BaitballContext *context, const BaitballPod *pod,
                        BaitballOrder *orders);
    void *data;
} BaitballTactic;

typedef struct {
    int interface_version; // BAITBALL_PLUGIN_INTERFACE; the first member in every version
    // A run records both, and is resumed only with the same. The version is like a name, and may
    // have dots too. Change it whenever results would change.
    const char *name, *version;
    const BaitballRule *rules;
    const BaitballMeasure *measures;
    const BaitballTactic *tactics;
} BaitballPlugin;

extern __attribute__((visibility("default"))) const BaitballPlugin baitball_plugin;

#ifdef __cplusplus
}
#endif

#endif
