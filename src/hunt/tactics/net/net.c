// tactic = net: the bubble-net paper's hunt, for a school that swims. The blowers close a net round
// it and draw that in, while the herders hold the floor. docs/hunt.md gives the equations.
#include "hunt/tactics/net/attack.h"
#include "hunt/tactics/paper/perception.h"

#define REAL(field) KEY(NetKeys, field, KEY_REAL)

static const Key net_keys[] = {
    {REAL(lead_time), "s", "18", FROM(0, 1e4),
     .help = "Net: while it is open, it is laid to hold the place that the school will reach in "
             "this time."},
    {REAL(net_margin), "m", "3", FROM(0, 1e4),
     .help = "Net: while it is open, it is also laid this far outside Eq. 6's radius."},
    {REAL(tightening), "m", "3", FROM(0, 1e4),
     .help = "Net: each lap is laid this far inside the last."},
    {REAL(lunging_room), "m", "2.3", FROM(0, 1e4),
     .help = "Net: it is drawn in no nearer than this to the lanes of the lunge."},
    {REAL(herder_margin), "m", "4", FROM(0, 1e4),
     .help = "Net: while it is open, herders keep this far below Eq. 4's level."},
    {REAL(lift), "m", "2.5", FROM(0, 1e4),
     .help = "Net: once it is closed, herders press this far above that level."},
    {REAL(floor_depth), "m", "18", FROM(0, 1e4),
     .help =
         "Net: herders rise no higher than this, which leaves the ball room under the surface."},
    {REAL(attack_density), "1/m3", "none", FROM(0, 1e9),
     .help = "Net: the pod attacks a school this dense without waiting for the net to be tight. "
             "Below the school's own density, that is an ambush."},
    {REAL(loose_density), "1/m3", "20", FROM(0, 1e9),
     .help = "Net: as the pod attacks a netted ball that is looser than this, the last whale calls "
             "to pack it, with driving_call times the share of this density that is lacking."},
    {REAL(run_up), "", "1.1", FROM(0, 100),
     .help = "Net: before a lunge, a whale sinks until it is this many of its lengths from the "
             "school's centre."},
};

// With no bubbles there is nothing to wait for: the circling whales are all the net that there is.
static double closure_of(const Pod *pod, const School *school) {
    if (!pod->keys->bubbles) {
        return stage_has_net(pod->state.stage);
    }
    return bubbles_closure(pod->bubbles, vec3_add(school->centre, vec3(0, 0, school->height / 4)));
}

static void watch_school(Pod *pod) {
    NetState *state = pod->tactic_state;
    if (state->hunt != pod->state.hunts) {
        *state = (NetState){pod->state.hunts, estimate_new(pod), needs_driving(pod)};
    }
    estimate_update(&state->estimate, pod, closure_of(pod, &state->estimate.school));
    if (state->driving) {
        drive_update(pod);
    }
}

static Report report_of(const Pod *pod, int index) {
    const NetWhale it = net_whale(pod, index);
    const Whale *whale = it.whale;
    const bool forming_up = net_state(pod)->attacking && pod->keys->lunge == LUNGE_TOGETHER;
    const Orbit orbit = forming_up ? run_up_orbit(&it) : orbit_of(&it);
    const double miss = orbit_miss(&it, orbit);
    return (Report){
        .role = forming_up ? PREY_HERDER : whale->role,
        .tier = forming_up ? 0 : it.tier,
        .circling = whale_is_hunting(whale) && !is_caller(pod, index),
        .near_circle = miss < it.keys->curtain_distance,
        .in_position = miss < it.keys->length / 3,
        .bearing = atan2(orbit.outward.y, orbit.outward.x),
        .time_to_lunge = sees_time_to_lunge(pod->state.whales, index, pod->keys, pod->ocean,
                                            &it.estimate->school),
        .mid_lunge = whale_is_mid_lunge(whale),
        .has_lunged = !whale_is_hunting(whale),
        .hunger = hunger_of(whale, it.keys),
    };
}

static bool blowers_are_spread(const Pod *pod, const Agreement *agreed) {
    bool spread = true;
    for (int i = 0; i < pod->keys->blowers; i++) {
        spread &= fabs(agreed->lag[i]) < IN_PLACE;
    }
    return spread;
}

static void close_in(Pod *pod, const Agreement *agreed) {
    NetState *state = pod->tactic_state;
    const HuntStage stage = pod->state.stage;
    const bool spread = blowers_are_spread(pod, agreed);
    const bool closed = state->estimate.closure > CLOSED;
    const bool ready = ball_is_ready(pod, agreed);
    if (ready || any_short_of_breath(pod)) {
        state->attacking = true;
        pod_note(pod, ready ? "ball_ready" : "short_of_breath", NOBODY);
    } else if (!stage_has_net(stage) && spread && (agreed->blowers_ready || closed)) {
        pod_enter(pod, STAGE_NET);
    } else if (stage == STAGE_APPROACH && spread && agreed->blowers_near) {
        pod_enter(pod, STAGE_CURTAIN);
    } else if (stage == STAGE_NET && closed) {
        pod_enter(pod, STAGE_HERD);
    }
}

static Order order_for(const Pod *pod, int index, const Agreement *agreed) {
    const NetWhale it = net_whale(pod, index);
    if (it.whale->activity == LUNGING || is_its_turn(pod, index, agreed)) {
        return attack_order(pod, index, agreed);
    }
    if (is_caller(pod, index)) {
        return caller_order(&it);
    }
    // Blowers take the shorter way to their places, so that they can start the net from all sides.
    const bool blower = it.whale->role == BUBBLE_BLOWER;
    const bool approaching = pod->state.stage == STAGE_APPROACH;
    const double lag = agreed->lag[index];
    Order order =
        orbit_course(&it, orbit_of(&it), lag, blower && approaching && lag < -IN_PLACE / 2);
    order.blow = blower && !approaching;
    return order;
}

static void give_orders(Pod *pod, Order *orders) {
    NetState *state = pod->tactic_state;
    const int count = (int)pod->keys->count;
    watch_school(pod);
    Report reports[MAX_WHALES] = {0};
    for (int i = 0; i < count; i++) {
        reports[i] = report_of(pod, i);
    }
    const Agreement agreed = confer(reports, count);
    if (state->attacking) {
        state->forming_time += pod->dt;
    } else {
        close_in(pod, &agreed);
    }
    pod->state.packing_call = packing_call(pod);
    for (int i = 0; i < count; i++) {
        orders[i] = order_for(pod, i, &agreed);
        orders[i].way = preferred_way(&pod->state.whales[i], &pod->own[i], orders[i].way,
                                      separation_of(pod->state.whales, i, pod->keys, pod->ocean));
    }
}

static void serialise(Pod *pod, const Checkpoint *checkpoint) {
    static const Member members[] = {
        MEMBER(NetState, hunt, INTEGER, "1"),
        MEMBER(NetState, estimate.school.centre, VECTOR, "m"),
        MEMBER(NetState, estimate.school.width, REAL, "m"),
        MEMBER(NetState, estimate.school.height, REAL, "m"),
        MEMBER(NetState, estimate.school.density, REAL, "1/m3"),
        MEMBER(NetState, estimate.velocity, VECTOR, "m/s"),
        MEMBER(NetState, estimate.closure, REAL, "1"),
        MEMBER(NetState, estimate.floor, REAL, "m"),
        MEMBER(NetState, estimate.net_centre, VECTOR, "m"),
        MEMBER(NetState, driving, BOOL, "1"),
        MEMBER(NetState, attacking, BOOL, "1"),
        MEMBER(NetState, forming_time, REAL, "s"),
    };
    serialise_records(checkpoint, RECORD_TYPE("net_tactic", NetState, members), pod->tactic_state,
                      1);
}

const Tactic net_tactic = {
    .name = "net",
    .keys = {SECTION_KEYS(NetKeys, net_keys), .needs = needs_net},
    .state_size = sizeof(NetState),
    .give_orders = give_orders,
    .serialise = serialise,
};
