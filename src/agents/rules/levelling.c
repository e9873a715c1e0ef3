// Fish prefer to swim level, as with the pitch control of Hemelrijk and Hildenbrandt 2008. A school
// then climbs or dives only while something drives it.
#include "agents/kernel/block_step.h"

typedef struct {
    double level_weight;
} LevellingKeys;

static const Key keys[] = {
    {KEY(LevellingKeys, level_weight, KEY_REAL), "", "auto", ANY_WEIGHT,
     .help = "How strongly an animal returns to swimming level, in 3D. If nothing else acts, a "
             "climb or a dive dies away in about response_time / level_weight."},
};

static bool applies(const RuleContext *context) {
    return context->habitat->ocean.dimensions == 3 &&
           ((const LevellingKeys *)context->keys)->level_weight > 0;
}

static void level_off(BlockStep *step, const RuleContext *context) {
    const float weight = (float)((const LevellingKeys *)context->keys)->level_weight;
    step->intent.acceleration.at[Z] -=
        step->block.velocity.at[Z] * (weight * step->job->responsiveness);
}

RULE(levelling) = {
    .keys = {SECTION_KEYS(LevellingKeys, keys), .needs = needs_depth},
    .applies = applies,
    .stages[STEER] = level_off,
};
