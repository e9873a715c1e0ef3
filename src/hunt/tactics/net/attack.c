#include "hunt/tactics/net/attack.h"

#include "hunt/dive.h"

// The seconds of forming up for a lunge after which twice that angle will do.
#define FORMING_TIME 15.0

// With this many seconds of breath to spare, a whale begins its attack; and with the second it
// lunges from wherever it is.
#define LAST_BREATH 22.0
#define LAST_CHANCE 8.0

// How far from the school's centre a whale aims at most, as a share of the school's width. That
// width takes in stragglers, so the ball's edge is at about 0.28 of it.
#define LUNGE_SPREAD 0.21

// And as a multiple of the radius of the ring in which their bodies would touch.
#define RING_ROOM 1.1

// A whale this many seconds ahead of the slowest holds back fully.
#define HEAD_START 0.5

// It stops waiting when the school is this many times as far as it needs to reach its full speed.
#define ROOM_TO_SPEED_UP 1.4

// A call would only clear a hole in a school that is wider than this, in body lengths.
#define WIDEST_TO_PACK 3.0

// A ring of this many whales could pass all round a tight ball, so the last takes the middle.
enum { WIDE_RING = 5 };

static bool is_short_of_breath(const Pod *pod, int index) {
    const Whale *whale = &pod->state.whales[index];
    return whale_is_hunting(whale) &&
           spare_breath(whale, &pod->own[index], whale->pose.position.z) < LAST_BREATH;
}

static bool all_find_net_tight(const Pod *pod) {
    bool tight = true;
    for (int i = 0; i < pod->keys->blowers; i++) {
        const NetWhale it = net_whale(pod, i);
        tight &= finds_net_tight(&it);
    }
    return tight;
}

bool any_short_of_breath(const Pod *pod) {
    bool any = false;
    for (int i = 0; i < pod->keys->count; i++) {
        any |= is_short_of_breath(pod, i);
    }
    return any;
}

bool ball_is_ready(const Pod *pod, const Agreement *agreed) {
    const NetKeys *net = pod->tactic_keys;
    return agreed->all_would_lunge &&
           (net_state(pod)->estimate.school.density > net->attack_density ||
            (pod->state.stage == STAGE_HERD && all_find_net_tight(pod)));
}

// Any sooner, or through an open net, the call would scatter the school. It ends as a mouth opens.
double packing_call(const Pod *pod) {
    const SchoolEstimate *estimate = &net_state(pod)->estimate;
    const double loose = ((const NetKeys *)pod->tactic_keys)->loose_density;
    if (!net_state(pod)->attacking || pod_is_feeding(pod) || estimate->school.density >= loose ||
        estimate->school.width > WIDEST_TO_PACK * pod->keys->length) {
        return 0;
    }
    return pod->keys->driving_call * estimate->closure * (1 - estimate->school.density / loose);
}

bool is_its_turn(const Pod *pod, int index, const Agreement *agreed) {
    return net_state(pod)->attacking && (pod->keys->lunge == LUNGE_TOGETHER ||
                                         agreed->turn == index || is_short_of_breath(pod, index));
}

// A bunched pod would jostle each other off the ball. But the ball sinks while they wait, so they
// soon settle for less.
static bool all_are_formed_up(const Pod *pod, const Agreement *agreed) {
    const double leeway = IN_PLACE * (1 + square(net_state(pod)->forming_time / FORMING_TIME));
    bool ready = true;
    for (int i = 0; i < pod->keys->count; i++) {
        const NetWhale it = net_whale(pod, i);
        ready &= !whale_is_hunting(it.whale) || (has_run_up(&it) && fabs(agreed->lag[i]) < leeway);
    }
    return ready;
}

// The mean offset from the school of the whales that lunge with this one.
static Vec3 place_of_party(const Pod *pod, int index) {
    const Vec3 centre = net_state(pod)->estimate.school.centre;
    Vec3 sum = {0};
    int members = 0;
    for (int i = 0; i < pod->keys->count; i++) {
        const Whale *whale = &pod->state.whales[i];
        if (i == index || (pod->keys->lunge == LUNGE_TOGETHER && whale_is_mid_lunge(whale))) {
            sum = vec3_add(sum, ocean_offset(pod->ocean, centre, whale->pose.position));
            members++;
        }
    }
    return vec3_scale(sum, 1.0 / members);
}

static Vec3 to_school(const NetWhale *it) {
    return ocean_offset(it->ocean, it->whale->pose.position, it->estimate->school.centre);
}

// The radius of the ring in which the pod just has room, or less for a narrow school.
static double lunge_radius(const NetWhale *it) {
    const double touching = body_radius(it->keys) / sin(M_PI / fmax((double)it->keys->count, 2));
    return fmin(RING_ROOM * touching, LUNGE_SPREAD * it->estimate->school.width);
}

// It keeps its place across the party's line of attack, drawn in to that ring.
// Within half a length of its aim it only holds its course.
static Order lunge_course(const NetWhale *it, Vec3 party, bool takes_middle) {
    const Pose *pose = &it->whale->pose;
    const Vec3 to_centre = to_school(it);
    const Vec3 ahead =
        vec3_add(to_centre, lead_of(it, vec3_length(to_centre) / it->keys->cruise_speed));
    const Vec3 line = vec3_unit(party);
    const Vec3 across = vec3_sub(vec3_scale(line, vec3_dot(to_centre, line)), to_centre);
    const double aside = takes_middle ? 0 : fmin(vec3_length(across), lunge_radius(it));
    const Vec3 way = vec3_along(ahead, vec3_unit(across), aside);
    const double holding = fmax(it->keys->length / 2 - vec3_length(way), 0);
    return (Order){vec3_along(way, pose->heading, holding), .lunge = true};
}

// The first whale into a ball scatters it, so those that would come early wait for the rest.
// Returns how fully, from 0 to 1.
static double holding_back(const Pod *pod, const NetWhale *it) {
    const double own_time = time_to_lunge_at(it->whale, it->keys, to_school(it));
    double lead = 0;
    for (int i = 0; pod->keys->lunge == LUNGE_TOGETHER && i < pod->keys->count; i++) {
        const NetWhale other = net_whale(pod, i);
        if (other.whale->activity == LUNGING) {
            lead =
                fmax(lead, time_to_lunge_at(other.whale, other.keys, to_school(&other)) - own_time);
        }
    }
    const double needed = (square(it->keys->lunge_speed) - square(it->whale->speed)) /
                          (2 * it->keys->max_acceleration);
    const double metres_to_spare = vec3_length(to_school(it)) - ROOM_TO_SPEED_UP * needed;
    return fmin(lead / HEAD_START, 1) * clamp(metres_to_spare, 0, 1);
}

static bool is_ready_to_lunge(const Pod *pod, const NetWhale *it, const Agreement *agreed) {
    if (spare_breath(it->whale, it->keys, it->whale->pose.position.z) < LAST_CHANCE) {
        return true;
    }
    if (pod->keys->lunge == LUNGE_IN_TURNS) {
        return has_run_up(it);
    }
    return pod->state.stage == STAGE_LUNGE || all_are_formed_up(pod, agreed);
}

Order attack_order(const Pod *pod, int index, const Agreement *agreed) {
    const NetWhale it = net_whale(pod, index);
    if (it.whale->activity == LUNGING || is_ready_to_lunge(pod, &it, agreed)) {
        Order order = lunge_course(&it, place_of_party(pod, index),
                                   index == pod->keys->count - 1 && index + 1 >= WIDE_RING);
        order.holding_back = holding_back(pod, &it);
        return order;
    }
    return orbit_course(&it, run_up_orbit(&it), agreed->lag[index], false);
}
