#include "hunt/tactics/paper/messages.h"

static double bearing_of(const Hunter *hunter) {
    const Vec3 outward = outward_offset(hunter);
    return atan2(outward.y, outward.x);
}

// Places are evenly spaced, taken in the order in which the whales already swim, and turned as a
// whole so that the whales have the least to make up. They swim clockwise, so a greater bearing is
// further behind.
static void arrange(Party *party, bool with_blowers, bool with_herders) {
    Hunter *members[MAX_WHALES];
    int size = 0;
    FOR_EACH(Hunter, hunter, *party) {
        if (hunter->is_circling &&
            (hunter->whale->role == BUBBLE_BLOWER ? with_blowers : with_herders)) {
            hunter->lag = bearing_of(hunter);
            int place = size++;
            for (; place > 0 && members[place - 1]->lag > hunter->lag; place--) {
                members[place] = members[place - 1];
            }
            members[place] = hunter;
        }
    }
    double phase = 0;
    for (int place = 0; place < size; place++) {
        members[place]->lag -= 2 * M_PI * place / size;
        phase += members[place]->lag / size;
    }
    for (int place = 0; place < size; place++) {
        members[place]->lag -= phase;
    }
}

void arrange_by_role(Party *party) {
    arrange(party, true, false);
    arrange(party, false, true);
}

void arrange_together(Party *party) {
    arrange(party, true, true);
}

// A net cannot reach a deep school, and is then judged just above its deepest lap.
double closure_of(const Pod *pod, const Party *party) {
    const PodKeys *keys = pod->keys;
    Vec3 place = party->items->school.centre;
    place.z = fmax(place.z, keys->separation_distance - keys->max_net_depth);
    unsigned sectors = 0;
    FOR_EACH(const Hunter, hunter, *party) {
        sectors |= bubbles_sectors(&hunter->bubbles, place);
    }
    return keys->bubbles ? share_of_sectors(sectors) : stage_has_net(pod->state.stage);
}

void agree_on_net(Pod *pod, const Party *party, double closure) {
    const PodKeys *keys = pod->keys;
    double furthest = 0;
    for (int i = 0; i < keys->blowers; i++) {
        furthest = fmax(furthest, distance_from_place(&party->items[i]));
    }
    const HuntStage stage = pod->state.stage;
    const bool is_closed = closure >= keys->closed_share;
    if (!stage_has_net(stage) && (furthest < keys->place_distance || is_closed)) {
        pod_enter(pod, STAGE_NET);
    } else if (stage == STAGE_APPROACH && furthest < keys->curtain_distance) {
        pod_enter(pod, STAGE_CURTAIN);
    } else if (stage == STAGE_NET && is_closed) {
        pod_enter(pod, STAGE_HERD);
    }
}

bool all_see_cue(const Party *party) {
    bool all = true;
    FOR_EACH(const Hunter, hunter, *party) {
        all &= hunter->is_circling && hunter->sees_cue;
    }
    return all;
}

bool agree_on_attack(Pod *pod, const Party *party, bool is_ready) {
    bool must = false;
    FOR_EACH(const Hunter, hunter, *party) {
        must |= hunter->is_short_of_breath;
    }
    if (is_ready || must) {
        pod_note(pod, is_ready ? "ball_ready" : "short_of_breath", NOBODY);
    }
    return is_ready || must;
}

// In tenths of its appetite.
static double hunger_of(const Hunter *hunter) {
    return ceil(10 * fmax(1 - hunter->whale->stomach / hunter->keys->appetite, 0));
}

bool is_its_turn(const Party *party, const Hunter *hunter) {
    if (hunter->keys->lunge == LUNGE_TOGETHER || hunter->is_short_of_breath ||
        hunter->whale->activity == LUNGING) {
        return true;
    }
    const Hunter *next = NULL;
    FOR_EACH(const Hunter, other, *party) {
        if (whale_is_mid_lunge(other->whale)) {
            return false;
        }
        if (whale_is_hunting(other->whale) && (!next || hunger_of(other) > hunger_of(next))) {
            next = other;
        }
    }
    return next == hunter;
}
