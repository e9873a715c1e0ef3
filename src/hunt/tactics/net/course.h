// Where a whale that nets a moving school wants to be: Eqs. 3 to 8 of the bubble-net paper, round
// a centre that leads the school.
#pragma once

#include "hunt/tactics/net/estimate.h"
#include "hunt/tactics/paper/location.h"

// The keys of [pod] that only `tactic = net` reads.
typedef struct {
    double lead_time, net_margin, tightening, lunging_room, lift, herder_margin, floor_depth,
        attack_density, loose_density, run_up;
} NetKeys;

// A whale is at its place on a circle within this angle, in radians.
#define IN_PLACE 0.4

typedef struct {
    int64_t hunt; // that to which the rest belongs
    SchoolEstimate estimate;
    bool driving; // the school is yet to be called up
    bool attacking;
    double forming_time; // since the attack was agreed
} NetState;

static inline const NetState *net_state(const Pod *pod) {
    return pod->tactic_state;
}

// One whale, with all that it steers by.
typedef struct {
    const Whale *whale;
    const PodKeys *keys;
    const NetKeys *net;
    const Ocean *ocean;
    const Bubbles *bubbles;
    const SchoolEstimate *estimate;
    int tier;     // whales of one role circle one tier below another, since few fit on a circle
    bool driving; // see drive.h
    bool has_net; // or would have, with bubbles
} NetWhale;

NetWhale net_whale(const Pod *pod, int index);

// To where the school will be in `time`, if it holds its course.
Vec3 lead_of(const NetWhale *it, double time);

// A circle, and the whale's horizontal offset from its centre.
typedef struct {
    Circle circle;
    Vec3 outward;
} Orbit;

// That of its role.
Orbit orbit_of(const NetWhale *it);

// A tight one, this far below Eq. 4's level. It is wide until the whale is well below the school.
Orbit orbit_under(const NetWhale *it, double distance);

// Whether a blower sees that the net ahead of it is as narrow as the pod can use.
bool finds_net_tight(const NetWhale *it);

// That of its role, but deep enough for a run at the school, and whether the whale has room for
// that now.
Orbit run_up_orbit(const NetWhale *it);
bool has_run_up(const NetWhale *it);

// How far the whale is from it.
double orbit_miss(const NetWhale *it, Orbit orbit);

// Round the orbit, clockwise unless `backwards`. `lag` is the angle by which it trails its place.
Order orbit_course(const NetWhale *it, Orbit orbit, double lag, bool backwards);

// For a hunt that has just begun.
bool needs_driving(const Pod *pod);

// Starts and ends the call. For each step while `driving`.
void drive_update(Pod *pod);

bool is_caller(const Pod *pod, int index);
Order caller_order(const NetWhale *it);
