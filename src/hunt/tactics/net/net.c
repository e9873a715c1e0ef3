// tactic = net: the paper's hunt, and the ideas of ideas.h. With all of them off, it is the
// paper's.
#include "hunt/tactics/net/ideas.h"
#include "input/conditions.h"

#define REAL(field) KEY(NetKeys, field, KEY_REAL)
#define IDEA(field) KEY(NetKeys, field, KEY_SWITCH), "", "on"
#define OR_ZERO FROM(0, 1e4)

CONDITION(needs_lead, key_is_on(at, "lead"), "write lead = on")
CONDITION(needs_spiral, key_is_on(at, "spiral"), "write spiral = on")
CONDITION(needs_floor, key_is_on(at, "hold_floor"), "write hold_floor = on")
CONDITION(needs_abreast, key_is_on(at, "abreast"), "write abreast = on")
CONDITION(needs_driving, key_is_on(at, "driving_call"), "give a driving_call")

static const Key net_keys[] = {
    {IDEA(lead), .help = "The pod follows the school's course, and lays the net round the place "
                         "that the school is making for too."},
    {REAL(lead_time), "s", "21", OR_ZERO, .needs = needs_lead,
     .help = "An open net takes in the place that the school will reach in this time."},
    {REAL(tracking_time), "s", "3", FROM(1e-3, 1e4), .needs = needs_lead,
     .help = "The whales judge the school's course and size over about this time."},
    {IDEA(spiral), .help = "Blowers start wide and lay each lap inside the last, and the pod "
                           "attacks when the net is as tight as it can use."},
    {REAL(net_margin), "m", "3", OR_ZERO, .needs = needs_spiral,
     .help = "The first lap lies this far outside the radius of Eq. 6."},
    {REAL(tightening), "m", "3.3", OR_ZERO, .needs = needs_spiral,
     .help = "A blower aims this far inside the last lap."},
    {REAL(lunging_room), "m", "0.51", OR_ZERO, .needs = needs_spiral,
     .help = "The last lap stays this far outside the ring in which the pod lunges."},
    {REAL(settling_time), "s", "19", OR_ZERO, .needs = needs_spiral,
     .help = "The centre of a closed net follows that of the school over about this time."},
    {IDEA(hold_floor), .help = "Herders keep low until the net is closed. They then press the "
                               "school from below, and do not follow it down."},
    {REAL(herder_margin), "m", "4.4", OR_ZERO, .needs = needs_floor,
     .help = "Under an open net, herders keep this far below the level of Eq. 4."},
    {REAL(lift), "m", "1.2", OR_ZERO, .needs = needs_floor,
     .help = "Under a closed net, herders press this far above the level of Eq. 4."},
    {REAL(floor_depth), "m", "12", OR_ZERO, .needs = needs_floor,
     .help = "Herders rise no higher than this depth, which leaves the ball room."},
    {IDEA(abreast), .help = "To attack, the whales sink, form a ring, and rise through the ball "
                            "side by side."},
    {REAL(run_up), "", "1.1", FROM(0, 100), .needs = needs_abreast,
     .help = "The ring forms this many whale lengths below the school's centre."},
    {REAL(run_up_radius), "", "0.5", FROM(0, 100), .needs = needs_abreast,
     .help = "The radius of that ring, in whale lengths."},
    {REAL(forming_time), "s", "14", OR_ZERO, .needs = needs_abreast,
     .help = "The whales lunge after this time even if their ring has not formed."},
    {REAL(lunge_spread), "", "0.14", FROM(0, 100), .needs = needs_abreast,
     .help = "A whale aims at most this share of the school's width from its centre."},
    {REAL(attack_density), "1/m3", "none", FROM(0, 1e9),
     .help = "The pod attacks a school this dense as soon as it is above the whales, without "
             "waiting for the net. A value below the calm school's density gives an ambush."},
    {REAL(driven_depth), "m", "12", OR_ZERO, .needs = needs_driving,
     .help = "The driving call ends when the school's centre has risen to this depth."},
};

typedef struct {
    int64_t hunt; // that to which the rest belongs
    SchoolEstimate estimate;
    bool driving; // the school is yet to be called up
    bool attacking;
    double forming_time; // since the attack was agreed, or since the last whale's turn
} NetState;

static Party size_up(const Pod *pod, NetState *state, const NetKeys *net) {
    const PodKeys *keys = pod->keys;
    SchoolEstimate *estimate = &state->estimate;
    if (state->hunt != pod->state.hunts) {
        const School *school = pod_school(pod);
        *state = (NetState){pod->state.hunts,
                            {*school, .floor = -pod->ocean->size.z},
                            keys->driving_call > 0 && -school->centre.z > keys->max_net_depth};
    }
    if (net->lead) {
        follow_school(estimate, pod, net);
    } else {
        estimate->school = *pod_school(pod);
    }
    state->driving &= !state->attacking && -estimate->school.centre.z > net->driven_depth;
    settle_net(estimate, pod, net);
    move_floor(estimate, keys, net, state->driving);
    return party_new(pod, &estimate->school);
}

// Returns whether every blower finds the net tight.
static bool choose_circles(Party *party, const NetState *state, const NetKeys *net) {
    bool is_tight = true;
    FOR_EACH(Hunter, hunter, *party) {
        hunter->circle =
            circle_at(hunter, net->hold_floor ? level_with_floor(hunter, &state->estimate)
                                              : level_of(hunter));
        if (hunter->whale->role == BUBBLE_BLOWER && net->lead) {
            lead_school(hunter, &state->estimate, net);
        }
        if (hunter->whale->role == BUBBLE_BLOWER && net->spiral) {
            is_tight &= spiral_inwards(hunter, &state->estimate, net);
        }
        if (state->attacking && net->abreast && is_its_turn(party, hunter)) {
            hunter->circle = run_up_circle(hunter, net);
        }
    }
    if (state->driving) {
        drive_up(party);
    }
    const bool forms_ring =
        state->attacking && net->abreast && party->items->keys->lunge == LUNGE_TOGETHER;
    (forms_ring ? arrange_together : arrange_by_role)(party);
    return is_tight;
}

static void close_in(Pod *pod, const Party *party, bool is_tight) {
    NetState *state = pod->tactic_state;
    const NetKeys *net = pod->tactic_keys;
    SchoolEstimate *estimate = &state->estimate;
    const double closure = closure_of(pod, party);
    estimate->closure = clamp(closure / pod->keys->closed_share, estimate->closure, 1);
    agree_on_net(pod, party, closure);
    const HuntStage stage = pod->state.stage;
    const bool cue = all_see_cue(party);
    const bool is_ready = net->spiral ? stage == STAGE_HERD && is_tight && !state->driving
                                      : stage_has_net(stage) && cue;
    state->attacking = agree_on_attack(
        pod, party, is_ready || (cue && estimate->school.density > net->attack_density));
}

static Order order_for(const Pod *pod, const Party *party, const Hunter *hunter) {
    const NetState *state = pod->tactic_state;
    const NetKeys *net = pod->tactic_keys;
    if (state->driving && hunter == &party->items[party->count - 1]) {
        Order order = circling_order(hunter);
        order.call = is_time_to_call(hunter, &state->estimate) * hunter->keys->driving_call;
        return order;
    }
    if (state->attacking && net->abreast && is_its_turn(party, hunter)) {
        const bool goes = hunter->whale->activity == LUNGING ||
                          state->forming_time >= net->forming_time ||
                          is_formed_up(party, hunter, net);
        return goes ? lunge_abreast(party, hunter, &state->estimate, net) : circling_order(hunter);
    }
    return paper_order(pod, party, hunter, state->attacking);
}

static void give_orders(Pod *pod, Order *orders) {
    NetState *state = pod->tactic_state;
    Party party = size_up(pod, state, pod->tactic_keys);
    const bool is_tight = choose_circles(&party, state, pod->tactic_keys);
    if (!state->attacking) {
        close_in(pod, &party, is_tight);
    } else if (pod->keys->lunge == LUNGE_IN_TURNS && pod_is_feeding(pod)) {
        state->forming_time = 0;
    } else {
        state->forming_time += pod->dt;
    }
    for (size_t i = 0; i < party.count; i++) {
        orders[i] = order_for(pod, &party, &party.items[i]);
        orders[i].way = preferred_way(&party.items[i], orders[i].way);
    }
    party_release(&party);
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
