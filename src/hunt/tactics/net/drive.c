// How a pod under `tactic = net` raises a school that lies below a net's reach. The blowers lay the
// net above it, and the last whale then calls from far below. Bodies press only the lowest fish and
// so flatten a school, but a call from afar moves all of it one way.
#include "hunt/tactics/net/course.h"

// As shares of max_net_depth: the depth at which the caller judges the net, and that to which it
// drives the school's centre, which must end well above the herders' floor.
#define NET_MOUTH 0.8
#define DRIVEN 0.6

// The call begins once the net bars this share of the directions. The rest rises with the school.
#define HALF_CLOSED 0.5

bool needs_driving(const Pod *pod) {
    return pod->keys->driving_call > 0 && -pod->state.target.centre.z > pod->keys->max_net_depth;
}

bool is_caller(const Pod *pod, int index) {
    return net_state(pod)->driving && index == pod->keys->count - 1;
}

// From nearer, the fish would flee in a cone.
static Orbit caller_orbit(const NetWhale *it) {
    return orbit_under(it, it->keys->driving_call);
}

Order caller_order(const NetWhale *it) {
    return orbit_course(it, caller_orbit(it), 0, false);
}

// A caller that is a blower too must call first, and blow afterwards.
static bool is_net_ready(const NetWhale *caller) {
    Vec3 mouth = caller->estimate->school.centre;
    mouth.z = -NET_MOUTH * caller->keys->max_net_depth;
    return !caller->keys->bubbles || caller->whale->role == BUBBLE_BLOWER ||
           bubbles_closure(caller->bubbles, mouth) > HALF_CLOSED;
}

void drive_update(Pod *pod) {
    NetState *state = pod->tactic_state;
    const int index = (int)pod->keys->count - 1;
    const NetWhale caller = net_whale(pod, index);
    if (state->attacking || -state->estimate.school.centre.z < DRIVEN * pod->keys->max_net_depth) {
        pod_end_call(pod);
        state->driving = false;
    } else if (!pod->state.is_driving_call &&
               orbit_miss(&caller, caller_orbit(&caller)) < caller.keys->length / 3 &&
               is_net_ready(&caller)) {
        pod->state.is_driving_call = true;
        pod_note(pod, "call", index);
    }
}
