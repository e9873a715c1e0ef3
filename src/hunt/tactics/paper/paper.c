// tactic = paper: Fig. 1 of Hala, Hamilton and Domenici (2016). docs/hunt.md lists what the paper
// leaves open, and what we chose there.
#include "hunt/tactics/paper/paper.h"

Order paper_order(const Pod *pod, const Party *party, const Hunter *hunter, bool is_attacking) {
    if (is_attacking && is_its_turn(party, hunter)) {
        return (Order){hunter->to_school, .lunge = true};
    }
    Order order = circling_order(hunter);
    order.blow = hunter->whale->role == BUBBLE_BLOWER && pod->state.stage != STAGE_APPROACH;
    return order;
}

static void give_orders(Pod *pod, Order *orders) {
    Party party = party_new(pod, pod_school(pod));
    FOR_EACH(Hunter, hunter, party) {
        hunter->circle = circle_at(hunter, level_of(hunter));
    }
    arrange_by_role(&party);
    bool is_attacking = pod->state.stage == STAGE_LUNGE;
    if (!is_attacking) {
        agree_on_net(pod, &party, closure_of(pod, &party));
        is_attacking =
            agree_on_attack(pod, &party, stage_has_net(pod->state.stage) && all_see_cue(&party));
    }
    for (size_t i = 0; i < party.count; i++) {
        orders[i] = paper_order(pod, &party, &party.items[i], is_attacking);
        orders[i].way = preferred_way(&party.items[i], orders[i].way);
    }
    party_release(&party);
}

const Tactic paper_tactic = {.name = "paper", .give_orders = give_orders};
