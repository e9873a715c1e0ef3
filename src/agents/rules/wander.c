// Wandering, after Reynolds 1999: a fish seeks a point that roams a circle or sphere ahead of it.
#include "agents/kernel/block_step.h"
#include "agents/kernel/random_lanes.h"

typedef struct {
    double wander_weight, wander_distance, wander_radius, wander_time;
} WanderKeys;

CONDITION(needs_weight, key_is_on(at, "wander_weight"), "give a wander_weight")

static const Key keys[] = {
    {KEY(WanderKeys, wander_weight, KEY_REAL), "", "0", ANY_WEIGHT,
     SLIDER(4, "Follow a whim that changes slowly. More of it breaks up order."),
     .help = "How strongly an animal wanders. It steers towards a point that roams at random round "
             "a circle ahead of it, or over a sphere in 3D."},
    {KEY(WanderKeys, wander_distance, KEY_REAL), "m", "1", ANY_LENGTH, .needs = needs_weight,
     .help = "How far ahead of a wandering animal the centre of its circle lies. A longer distance "
             "gives a straighter path."},
    {KEY(WanderKeys, wander_radius, KEY_REAL), "m", "0.5", ANY_LENGTH, .needs = needs_weight,
     .help = "The radius of a wandering animal's circle. A larger radius gives sharper turns."},
    {KEY(WanderKeys, wander_time, KEY_REAL), "s", "1", FROM(1e-9, 1e9), .needs = needs_weight,
     .help = "The time in which the point that a wandering animal follows moves to a new random "
             "place on its circle."},
};

static bool prepare(const RuleContext *context, SteeringJob *job) {
    const WanderKeys *own = context->keys;
    return job_weigh(job, IN_TABLE_ORDER, own->wander_weight, context->state);
}

// The point glides between random places on its circle, one for each wander_time, so a fish needs
// no memory of it.
static void wander(BlockStep *step, const RuleContext *context) {
    const WanderKeys *own = context->keys;
    const SteeringJob *job = step->job;
    const Block *block = &step->block;
    const int dimensions = job->grid->ocean.dimensions;
    const DrawInterval now = draw_interval(block, job, own->wander_time);
    const Vectors last =
        direction_of(draw_pair(block, job, RANDOM_WANDER, now.number, now.later), dimensions);
    const Vectors next =
        direction_of(draw_pair(block, job, RANDOM_WANDER, now.number + 1, now.later), dimensions);
    const Vectors point = plus_scaled(last, minus(next, last), now.elapsed);
    const Vectors way = plus_scaled(scaled(unit(block->velocity), all((float)own->wander_distance)),
                                    unit(point), all((float)own->wander_radius));
    steer(step, way, 0, weight_of(*(const RuleWeight *)context->state, block));
}

RULE(wander) = {
    .keys = {SECTION_KEYS(WanderKeys, keys)},
    .state_size = sizeof(RuleWeight),
    .prepare = prepare,
    .stages[STEER] = wander,
};
