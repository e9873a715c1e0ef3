// Fish that tire. A fish's reserve is the share of the way from its cruising speed to its top speed
// that is still open to it.
#include "agents/kernel/block_step.h"

typedef struct {
    double burst_time, recovery_time;
} FatigueKeys;

CONDITION(needs_bursts, key_is_on(at, "burst_time"), "give a burst_time")

static const Key keys[] = {
    {KEY(FatigueKeys, burst_time, KEY_REAL), "s", "none", FROM(1e-3, 1e9),
     .help = "How quickly an animal tires. In a burst as fast as it can go, the speed that it can "
             "add to cruise_speed falls to 37% in about this time. none: it never tires."},
    {KEY(FatigueKeys, recovery_time, KEY_REAL), "s", "120", FROM(1e-3, 1e4), .needs = needs_bursts,
     .help = "How quickly a tired animal recovers. Its tiredness falls to 37% in this time."},
};

// The share of the reserve that is spent is kept in fixed point.
enum { FULL_FATIGUE = (1 << 22) - 1 };

FIELD_READER(read_reserve, FieldValue, float, 1 - (float)it->whole / FULL_FATIGUE)

static const AnimalField fields[] = {
    {"fatigue", "1 / (2^22 - 1)", FIELD_UINT32,
     .shown = {"reserve", "1", FIELD_FLOAT32, 1, read_reserve}},
    {0},
};

// Shares of the reserve, in a step.
typedef struct {
    float tiring, recovery;
} FatigueRates;

static bool applies(const RuleContext *context) {
    return !isnan(((const FatigueKeys *)context->keys)->burst_time);
}

static bool resolve(const RuleContext *context, Error *error) {
    return !applies(context) || context->species->cruise_speed < context->species->max_speed ||
           FAIL_KEY(error, context->section, "burst_time",
                    "it has no bursts to tire from; set cruise_speed below max_speed");
}

static bool prepare(const RuleContext *context, SteeringJob *job) {
    (void)job;
    const FatigueKeys *own = context->keys;
    const double dt = context->habitat->dt;
    *(FatigueRates *)context->state = (FatigueRates){(float)-expm1(-dt / own->burst_time),
                                                     (float)-expm1(-dt / own->recovery_time)};
    return true;
}

// Cuts the velocity to what each fish can manage, and adds the effort to its fatigue.
static void tire(BlockStep *step, const RuleContext *context) {
    const FatigueRates *rates = context->state;
    const SteeringJob *job = step->job;
    Floats fatigue = to_floats((Ints)read_field(step, context, 0)) / FULL_FATIGUE;
    const Floats cruise = step->block.pace * job->cruise_speed;
    const Floats margin = step->block.pace * (job->max_speed - job->cruise_speed);
    step->velocity =
        clipped(step->velocity, greater(fused(1 - fatigue, margin, cruise), all(1e-30F)));

    const Floats effort =
        within_unit((root(dot(step->velocity, step->velocity)) - cruise) / margin);
    fatigue = within_unit(fatigue + effort * rates->tiring - fatigue * rates->recovery);
    write_field(step, context, 0, (Floats)to_ticks(fatigue * FULL_FATIGUE));
}

static const MeasureInfo measures[] = {
    {"reserve", "",
     "How much of its burst of speed an animal has left, on average: 1 if it is fresh, and 0 if it "
     "can only cruise."},
    {0},
};

static void measure(const RuleContext *context, double *values) {
    const LocalSpecies *local = context->local;
    int64_t fatigue = 0;
    for (size_t i = 0; i < local->fish.count; i++) {
        fatigue += rule_field(context, 0)[i].whole;
    }
    fatigue = team_reduce_one(context->agents->team, REDUCE_SUM, fatigue);
    values[0] = 1 - (double)fatigue / FULL_FATIGUE / fmax((double)local->total, 1);
}

RULE(fatigue) = {
    .keys = {SECTION_KEYS(FatigueKeys, keys)},
    .fields = fields,
    .state_size = sizeof(FatigueRates),
    .resolve = resolve,
    .applies = applies,
    .prepare = prepare,
    .stages[ADJUST] = tire,
    .measures = {measures, measure},
};
