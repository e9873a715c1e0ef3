#include "agents/rules.h"

// Past 1, so that the share holds every lot however that is rounded.
#define EVERY_LOT 2.0F

// Direct alternate applies a rule at full strength, with its weight as the chance. A weight above
// 1 can raise the chance no further, and raises the strength, so that the mean is still the
// weighted sum.
Share lottery_deal(Lottery *lottery, double weight) {
    if (weight == 0 || lottery->combining == WEIGHTED_SUM) {
        return (Share){(float)weight, 0, EVERY_LOT};
    }
    if (lottery->combining == DIRECT_ALTERNATE) {
        return (Share){(float)fmax(weight, 1), 0, (float)weight};
    }
    const double from = lottery->dealt / lottery->total;
    lottery->dealt += weight;
    return (Share){1, (float)from, (float)(lottery->dealt / lottery->total)};
}

static bool has_walls(const Ocean *ocean) {
    return !ocean->periodic[X] || (ocean->dimensions == 3 && !ocean->periodic[Z]);
}

// In the order of the virtual-ethology paper. A rule with nothing to act on takes no part.
static void deal_shares(Rules *rules, const Species *species, const Ocean *ocean,
                        Circumstances circumstances, Lottery *lottery) {
    const double schools = species->rules != RULES_KINETIC;
    const struct {
        Share *share;
        double weight;
    } entries[] = {
        {&rules->containment, has_walls(ocean) ? species->containment_weight : 0},
        {&rules->alignment, schools * species->alignment_weight},
        {&rules->avoidance, circumstances.has_obstacles ? species->avoidance_weight : 0},
        {&rules->cohesion, schools * species->cohesion_weight},
        {&rules->separation, schools * species->separation_weight},
        {&rules->seek.share, species->seek_target.count > 0 ? species->seek_weight : 0},
        {&rules->flee.share, species->flee_target.count > 0 ? species->flee_weight : 0},
        {&rules->wander, species->wander_weight},
        {&rules->upstream, circumstances.current ? species->upstream_weight : 0},
    };
    *lottery = (Lottery){species->combining, circumstances.relation_weights};
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        lottery->total += entries[i].weight;
    }
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        *entries[i].share = lottery_deal(lottery, entries[i].weight);
    }
}

static Aim aim_at(Numbers target, double radius, const Grid *grid) {
    Aim aim = {.radius = isnan(radius) ? INFINITY : (float)radius};
    grid_to_ticks(grid, target.values, aim.ticks);
    return aim;
}

static void add_urges(Rules *rules, const Species *species, const Grid *grid,
                      Circumstances circumstances) {
    const Current *current = circumstances.current;
    const Vec3 surface = current_at(current, 0);
    const Vec3 shear = vec3_sub(current_at(current, HUGE_VAL), surface);
    const Vec3 escape = species_escape_direction(species);
    for (int axis = 0; axis < AXES; axis++) {
        rules->surface_flow[axis] = (float)surface.at[axis];
        rules->shear[axis] = (float)shear.at[axis];
        rules->escape_direction[axis] = (float)escape.at[axis];
    }
    rules->drifts = current != NULL;
    rules->shear_depth = current && !isnan(current->depth) ? (float)current->depth : 1;
    rules->escapes = circumstances.escapes;
    rules->seek = aim_at(species->seek_target, species->seek_radius, grid);
    rules->flee = aim_at(species->flee_target, species->flee_radius, grid);
}

static float radius_if_on(double radius, double weight) {
    return weight > 0 ? (float)radius : 0;
}

static void add_prey_rules(Rules *rules, const Species *species, int dimensions, double dt) {
    rules->depth = (float)species->depth;
    rules->depth_range = (float)species->depth_range;
    rules->depth_weight = isnan(species->depth) ? 0 : (float)species->depth_weight;
    rules->reaction_distance = (float)species->reaction_distance;
    rules->flee_weight = (float)species->flee_weight;
    rules->alarm_weight = (float)species->alarm_weight;
    rules->surface_distance = (float)species->surface_distance;
    rules->alarm_transfer = (float)species->alarm_transfer;
    rules->alarm_rise = (float)-expm1(-dt / species->response_time);
    rules->alarm_decay = (float)exp(-dt / species->calming_time);
    rules->bubble_distance = (float)species->bubble_distance;
    rules->bubble_weight = (float)species->bubble_weight;
    rules->crossing_fright = (float)species->crossing_fright;
    rules->crossing_neighbours = (float)fmax(
        1e-6, species->crossing_density * ball_volume(species_reach(species), dimensions));
}

Rules rules_new(const Species *species, const Grid *grid, double dt, Circumstances circumstances,
                Lottery *lottery) {
    const double turn = fmin(species->turning_rate * dt, M_PI);
    const double reach = species_reach(species);
    // Offsets are known to a tick, or to single precision across a group. A sum that cancels to
    // within that must not be mistaken for a direction.
    const double blur = vec3_length(grid->tick) + 4e-6 * reach;
    Rules rules = {
        .dt = (float)dt,
        .cruise_speed = (float)species->cruise_speed,
        .max_speed = (float)species->max_speed,
        .max_acceleration = (float)species->max_acceleration,
        .responsiveness = (float)(1 / species->response_time),
        .reach = (float)(reach / (1 + species->size_variation)),
        .cohesion_radius = radius_if_on(species->cohesion_radius, species->cohesion_weight),
        .alignment_radius = radius_if_on(species->alignment_radius, species->alignment_weight),
        .separation_radius = radius_if_on(species->separation_radius, species->separation_weight),
        .cohesion_noise = (float)(2 * blur),
        .alignment_noise = (float)(2e-7 * species->max_speed),
        .separation_noise = (float)(8 * blur / square(fmax(species->separation_radius, blur))),
        .is_blind = species->blind_zone > 0,
        .blind_edge = species->blind_zone > 0 ? (float)-cos(species->blind_zone / 2) : -2,
        .turn_cosine = (float)cos(turn),
        .turn_sine = (float)sin(turn),
        .tiring = species_tires(species) ? (float)-expm1(-dt / species->burst_time) : 0,
        .recovery = (float)-expm1(-dt / species->recovery_time),
    };
    add_urges(&rules, species, grid, circumstances);
    deal_shares(&rules, species, &grid->ocean, circumstances, lottery);
    add_prey_rules(&rules, species, grid->ocean.dimensions, dt);
    return rules;
}
