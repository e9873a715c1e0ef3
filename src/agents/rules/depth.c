// Calm fish keep to a range of depths.
#include "agents/kernel/block_step.h"

typedef struct {
    double depth, depth_range, depth_weight;
} DepthKeys;

CONDITION(needs_own_depth, !key_is(at, "depth", "none"), "give a depth")

static const Key keys[] = {
    {KEY(DepthKeys, depth, KEY_REAL), "m", "auto", ANY_LENGTH, .or_none = true,
     .help = "The depth that a calm animal keeps to, in 3D. none: it has no preference. auto: "
             "none, unless the species has a preset and starts as a ball or Gaussian cloud in an "
             "ocean with a surface. Then it is the depth of start_centre, or else the preset's "
             "depth, but at most half the ocean's."},
    {KEY(DepthKeys, depth_range, KEY_REAL), "m", "auto", ANY_LENGTH, .needs = needs_own_depth,
     .help = "How far an animal may stray above or below its `depth` before it steers back."},
    {KEY(DepthKeys, depth_weight, KEY_REAL), "", "auto", ANY_WEIGHT, .needs = needs_own_depth,
     .help =
         "How strongly an animal steers back to its `depth`. The urge weakens as its alarm grows."},
};

static bool resolve(const RuleContext *context, Error *error) {
    const Section *section = context->section;
    const Ocean *ocean = &context->habitat->ocean;
    const DepthKeys *own = context->keys;
    if (isfinite(own->depth) && ocean->dimensions == 2) {
        return FAIL_KEY(error, section, "depth", "a 2D ocean has no depth; write none");
    }
    return isinf(own->depth) || own->depth <= ocean->size.z ||
           FAIL_KEY(error, section, "depth",
                    "it is below the floor; write at most %g, or deepen "
                    "ocean.size",
                    ocean->size.z);
}

static bool applies(const RuleContext *context) {
    const DepthKeys *own = context->keys;
    return isfinite(own->depth) && own->depth_weight > 0;
}

// The pull grows over the first metre outside the range, and gives way to alarm.
static void keep_depth(BlockStep *step, const RuleContext *context) {
    const DepthKeys *own = context->keys;
    const Floats too_deep = depth_of(&step->block, step->job) - (float)own->depth;
    const Floats pull =
        within_unit(magnitude(too_deep) - (float)own->depth_range) * (1 - step->intent.alarm);
    steer(step, (Vectors){.at[Z] = too_deep}, 0, pull * (float)own->depth_weight);
}

RULE(depth) = {
    .keys = {SECTION_KEYS(DepthKeys, keys), .needs = needs_depth},
    .resolve = resolve,
    .applies = applies,
    .stages[STEER] = keep_depth,
};
