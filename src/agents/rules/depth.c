// Calm fish keep to a range of depths.
#include "agents/core/kernel/block_step.h"

typedef struct {
    double depth, depth_range, depth_weight;
} DepthKeys;

CONDITION(needs_own_depth, !key_is(at, "depth", "none"), "give a depth")

static const Key keys[] = {
    {KEY(DepthKeys, depth, KEY_REAL), "m", "auto", ANY_LENGTH, .or_none = true,
     .help = "The depth that a calm animal keeps (3D only). auto: for a ball or Gaussian that has "
             "a preset, in an ocean that has a surface, that of start_centre, or else the preset's "
             "but at most half the ocean's; otherwise none."},
    {KEY(DepthKeys, depth_range, KEY_REAL), "m", "auto", ANY_LENGTH, .needs = needs_own_depth,
     .help = "How far above or below that depth it is still content."},
    {KEY(DepthKeys, depth_weight, KEY_REAL), "", "auto", ANY_WEIGHT, .needs = needs_own_depth,
     .help = "Weight of the return to its depth."},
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
