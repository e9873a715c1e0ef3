// `rules = zonal`: the zones of repulsion, orientation and attraction of Couzin et al. 2002.
#include "agents/rules/common/schooling_sums.h"

// A sum of unit vectors that is shorter than this has cancelled.
#define ZONE_NOISE 1e-5F

typedef struct {
    double turning_rate, heading_noise;
} ZonalKeys;

CONDITION(needs_zones, key_is(at, "rules", "zonal"), "write rules = zonal")

static const Key keys[] = {
    {KEY(ZonalKeys, turning_rate, KEY_REAL), "rad/s", "0.7", FROM(0, 1e9),
     .help = "With rules = zonal, the fastest that an animal can turn."},
    {KEY(ZonalKeys, heading_noise, KEY_REAL), "rad", "0.05", FROM(0, 1e3),
     .help = "With rules = zonal, the standard deviation of the random error in the heading that "
             "an animal wants. The error is drawn again in every step."},
};

typedef struct {
    Schooling schooling;
    float turn_cosine, turn_sine; // of the largest turn in a step
} Zones;

static bool applies(const RuleContext *context) {
    return species_follows(context->species, "zonal");
}

static bool resolve(const RuleContext *context, Error *error) {
    const Section *section = context->section;
    if (!applies(context)) {
        return true;
    }
    if (context->species->combining != WEIGHTED_SUM) {
        return FAIL_KEY(error, section, "combining",
                        "zonal rules have their own order of priority; write weighted_sum");
    }
    const SchoolingKeys *zones = schooling_keys(section);
    const char *too_small = zones->alignment_radius < zones->separation_radius ? "alignment_radius"
                            : zones->cohesion_radius < zones->alignment_radius ? "cohesion_radius"
                                                                               : NULL;
    return !too_small ||
           FAIL_KEY(error, section, too_small,
                    "zones lie one outside the other; keep separation_radius (%g) <= "
                    "alignment_radius (%g) <= cohesion_radius (%g)",
                    zones->separation_radius, zones->alignment_radius, zones->cohesion_radius);
}

static void reach(const RuleContext *context, Reach *reach) {
    reach->own = schooling_radius(schooling_keys(context->section), context->species);
}

SELDOM void sum_zones(NeighbourSums *sums, const BlockStep *step, const Zones *zones,
                      const NeighbourList *list) {
    sum_neighbours(sums, step, &zones->schooling, *list, ZONES | BLIND);
}

static void sense(BlockStep *step, const RuleContext *context) {
    if (step->job->schooling.reach > 0) {
        const Zones *zones = context->state;
        const NeighbourList list = neighbours_of(step, zones->schooling.watch);
        sum_zones(&step->sums, step, zones, &list);
    }
}

static void join(BlockStep *step, const RuleContext *context, const NeighbourList *list,
                 float weight) {
    NeighbourSums mates;
    sum_zones(&mates, step, context->state, list);
    add_schoolmates(&step->sums, &mates, weight);
}

INLINE Mask is_definite(Vectors sum) {
    return below(all(ZONE_NOISE * ZONE_NOISE), dot(sum, sum));
}

// Repulsion outranks the other two zones. A fish counts its own heading in the zone of orientation.
static void keep_zones(BlockStep *step, const RuleContext *context) {
    const Schooling *schooling = &((const Zones *)context->state)->schooling;
    const NeighbourSums *sums = &step->sums;
    const Vectors velocity = step->block.velocity;
    const Vectors away = separation_of(step, schooling);
    const Vectors along =
        plus_scaled(sums->alignment, unit(velocity), only(is_definite(sums->alignment), all(1)));
    const Vectors sociable = plus_scaled(scaled(along, all(schooling->alignment.strength)),
                                         sums->cohesion, all(schooling->cohesion.strength));
    const Vectors way = choose_vectors(is_definite(away), away, sociable);
    const Vectors change = minus(scaled(unit(way), step->intent.speed), velocity);
    step->intent.acceleration = plus_scaled(step->intent.acceleration, change,
                                            only(is_definite(way), all(step->job->responsiveness)));
}

INLINE Vectors with_error(Vectors wanted, const BlockStep *step, double noise) {
    Vectors error = {0};
    FOR_LANES(lane, noise > 0 ? step->block.present : first_lanes(0)) {
        set_lane(&error, lane,
                 random_normal(key_of(&step->block, step->job, lane, RANDOM_HEADING_NOISE),
                               step->job->grid->ocean.dimensions));
    }
    return unit(plus_scaled(wanted, across(error, wanted), all((float)noise)));
}

// A fish keeps its speed, and turns at a limited rate towards the velocity that its acceleration
// would reach in the response time.
static void turn(BlockStep *step, const RuleContext *context) {
    const Zones *zones = context->state;
    const Vectors heading = unit(step->block.velocity);
    const Vectors aim = unit(plus_scaled(step->block.velocity, step->intent.acceleration,
                                         all(1 / step->job->responsiveness)));
    const Vectors wanted = with_error(choose_vectors(is_definite(aim), aim, heading), step,
                                      ((const ZonalKeys *)context->keys)->heading_noise);

    // A fish that wants to turn right round does so to its right, or towards +x if it is upright.
    const Vectors right = {{heading.at[Y], -heading.at[X]}};
    Vectors side = across(wanted, heading);
    side = choose_vectors(is_definite(side), side, right);
    side = choose_vectors(is_definite(side), side, (Vectors){.at[X] = all(1)});
    const Vectors furthest =
        plus_scaled(scaled(heading, all(zones->turn_cosine)), unit(side), all(zones->turn_sine));
    const Mask too_far =
        both(is_definite(heading), below(dot(heading, wanted), all(zones->turn_cosine)));
    step->velocity = scaled(choose_vectors(too_far, furthest, wanted), step->intent.speed);
}

static bool prepare(const RuleContext *context, SteeringJob *job) {
    Zones *zones = context->state;
    const ZonalKeys *own = context->keys;
    const double angle = fmin(own->turning_rate * context->agents->dt, M_PI);
    zones->turn_cosine = (float)cos(angle);
    zones->turn_sine = (float)sin(angle);
    schooling_prepare(&zones->schooling, schooling_keys(context->section), context, job, join);
    return true;
}

RULE(zonal) = {
    .keys = {SECTION_KEYS(ZonalKeys, keys), .needs = needs_zones},
    .state_size = sizeof(Zones),
    .resolve = resolve,
    .applies = applies,
    .reach = reach,
    .prepare = prepare,
    .stages = {[SENSE] = sense, [STEER] = keep_zones, [PROPEL] = turn},
};
