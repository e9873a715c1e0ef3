// A plug-in's tactic, as an entry of the table of tactics.
#include <string.h>

#include "hunt/pod/dive.h"
#include "hunt/pod/pod.h"
#include "plugins/context.h"
#include "plugins/section.h"

typedef struct {
    Tactic tactic; // first, so that a pod's leads to the rest
    const BaitballTactic *given;
    PluginSection section;
} TacticAdapter;

static bool takes_orders(const Whale *whale) {
    return whale_is_hunting(whale) || whale->activity == LUNGING;
}

static BaitballWhale describe_whale(const Pod *pod, int index) {
    const Whale *whale = &pod->state.whales[index];
    const PodKeys *keys = &pod->own[index];
    const Pose *pose = &whale->pose;
    const Vec3 to_school = ocean_offset(pod->ocean, pose->position, pod_school(pod)->centre);
    return (BaitballWhale){
        .position = {pose->position.x, pose->position.y, pose->position.z},
        .heading = {pose->heading.x, pose->heading.y, pose->heading.z},
        .speed = whale->speed,
        .to_school = {to_school.x, to_school.y, to_school.z},
        .length = keys->length,
        .cruise_speed = keys->cruise_speed,
        .lunge_speed = keys->lunge_speed,
        .spare_breath = spare_breath(whale, keys),
        .is_blower = whale->role == BUBBLE_BLOWER,
        .takes_orders = takes_orders(whale),
        .is_lunging = whale->activity == LUNGING,
    };
}

static void ask_plugin(const Pod *pod, BaitballOrder *orders) {
    const TacticAdapter *adapter = (const TacticAdapter *)pod->tactic;
    BaitballWhale whales[MAX_WHALES];
    for (int i = 0; i < pod->keys->count; i++) {
        whales[i] = describe_whale(pod, i);
    }
    const School *school = pod_school(pod);
    const Vec3 centre = school->centre;
    const BaitballPod seen = {.whales = whales,
                              .whale_count = (size_t)pod->keys->count,
                              .school = {school->count,
                                         {centre.x, centre.y, centre.z},
                                         school->width,
                                         school->height,
                                         school->density,
                                         school->polarisation},
                              .hunt = pod->state.hunts,
                              .state = pod->tactic_state};
    const int64_t step = llround(pod->time / pod->dt);
    RandomStream stream = {stream_key((RandomKey){pod->seed, .step = step}, adapter->given->name)};
    BaitballContext context =
        context_new(scenario_next(pod->scenario, &adapter->section.type, NULL),
                    adapter->given->data, step, pod->dt, AXES);
    context.stream = &stream;
    adapter->given->give_orders(&context, &seen, orders);
}

// Those that must wait come to a halt, and may go on calling.
static void take_turns(const Pod *pod, Order *orders) {
    bool is_taken = pod_count_doing(pod, LUNGING) + pod_count_doing(pod, ENGULFING) > 0;
    for (int i = 0; i < pod->keys->count; i++) {
        const Whale *whale = &pod->state.whales[i];
        if ((orders[i].lunge || orders[i].open_mouth) && whale_is_hunting(whale)) {
            orders[i] = is_taken ? (Order){whale->pose.heading, .call = orders[i].call} : orders[i];
            is_taken = true;
        }
    }
}

static Order read_order(const BaitballOrder *given) {
    return (Order){.way = vec3(given->direction[X], given->direction[Y], given->direction[Z]),
                   .speed = given->speed,
                   .blow = given->blow,
                   .lunge = given->lunge,
                   .open_mouth = given->open_mouth,
                   .call = given->call,
                   .holding_back = clamp(given->holding_back, 0, 1)};
}

// Its speed may be infinite, since the whale keeps to what its body can do.
static bool is_sound(const BaitballOrder *given) {
    const double *way = given->direction;
    return isfinite(way[X] + way[Y] + way[Z] + given->call + given->holding_back) &&
           !isnan(given->speed);
}

static void give_orders(Pod *pod, Order *orders) {
    BaitballOrder given[MAX_WHALES] = {0};
    for (int i = 0; i < pod->keys->count; i++) {
        memcpy(given[i].direction, orders[i].way.at, sizeof given[i].direction);
        given[i].speed = orders[i].speed;
    }
    ask_plugin(pod, given);
    for (int i = 0; i < pod->keys->count; i++) {
        orders[i] = read_order(&given[i]);
        pod->state.has_bad_order |= takes_orders(&pod->state.whales[i]) && !is_sound(&given[i]);
    }
    if (pod->keys->lunge == LUNGE_IN_TURNS) {
        take_turns(pod, orders);
    }
}

static void serialise(Pod *pod, const Checkpoint *checkpoint) {
    static const Member members[] = {{"state", 0, MEMBER_REAL, "the plug-in's own"}};
    serialise_records(checkpoint, RECORD_TYPE("tactic", double, members), pod->tactic_state,
                      pod->tactic->state_size / sizeof(double));
}

const SectionType *adapt_tactic(const BaitballTactic *tactic) {
    TacticAdapter *adapter = allocate(1, sizeof *adapter);
    adapter->tactic = (Tactic){.name = tactic->name,
                               .state_size = tactic->state_count * sizeof(double),
                               .give_orders = give_orders,
                               .serialise = tactic->state_count > 0 ? serialise : NULL};
    adapter->given = tactic;
    plugin_section_init(&adapter->section, tactic->name, tactic->help, tactic->keys, false);
    adapter->section.type.comes_with = &pod_section;
    INVARIANT(tactic_register(&adapter->tactic, &(Error){0}));
    return &adapter->section.type;
}
