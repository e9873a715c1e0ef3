#include "hunt/tactics/net/course.h"

// In body lengths: between the axes of whales that swim side by side or one above the other.
#define LANE_WIDTH 0.26

// The greatest radius of the circle from which they lunge, in body lengths.
#define WIDEST_RUN_UP 0.55

// The slope of a whale's way to its circle.
#define STEEPEST 0.6

// With no net to hold the school's sides, herders that drive it up must keep under its middle and
// press it gently. These are the shares of herder_radius and lift that they then use.
#define DRIVING_RADIUS 0.4
#define DRIVING_LIFT 0.6

enum { WHALES_IN_TIER = 4 };

NetWhale net_whale(const Pod *pod, int index) {
    const int blowers = (int)pod->keys->blowers;
    return (NetWhale){.whale = &pod->state.whales[index],
                      .keys = &pod->own[index],
                      .net = pod->tactic_keys,
                      .ocean = pod->ocean,
                      .bubbles = pod->bubbles,
                      .estimate = &net_state(pod)->estimate,
                      .tier = (index < blowers ? index : index - blowers) / WHALES_IN_TIER,
                      .driving = net_state(pod)->driving,
                      .has_net = stage_has_net(pod->state.stage)};
}

static double above_seabed(const NetWhale *it, double z) {
    return fmax(z, fmin(2 * body_radius(it->keys) - it->ocean->size.z, 0));
}

Vec3 lead_of(const NetWhale *it, double time) {
    return vec3_scale(vec3_horizontal(it->estimate->velocity), time);
}

static Vec3 to_net(const NetWhale *it) {
    return vec3_horizontal(
        ocean_offset(it->ocean, it->estimate->school.centre, it->estimate->net_centre));
}

static Orbit orbit_round(const NetWhale *it, Vec3 lead, double z, double radius) {
    return (Orbit){{above_seabed(it, z), fmax(radius, SMALLEST_NET * it->keys->length)},
                   vec3_sub(outward_offset(it->whale, it->ocean, &it->estimate->school), lead)};
}

// The radius of the circle on which whales that lunge abreast just have room.
static double lane_radius(const PodKeys *keys) {
    const bool abreast = keys->lunge == LUNGE_TOGETHER && keys->count > 1;
    return abreast ? LANE_WIDTH * keys->length / (2 * sin(M_PI / (double)keys->count)) : 0;
}

// From 0 for a school whose centre is well within a net's reach, to 1 for one at its limit.
static double too_deep(const NetWhale *it) {
    return clamp(6 * -it->estimate->school.centre.z / it->keys->max_net_depth - 5, 0, 1);
}

// Herders keep well below Eq. 4's level while the net is open, so as not to put the school to
// flight. They press above it once the net is closed, or if the school lies too deep for a net
// and no call is to drive it up.
static double floor_level(const NetWhale *it) {
    const double pressing =
        it->driving ? 0 : fmax(it->estimate->closure, it->has_net * too_deep(it));
    const double lift = it->net->lift * (1 + too_deep(it) * (DRIVING_LIFT - 1));
    const double rise = pressing * lift - (1 - pressing) * it->net->herder_margin;
    return fmin(it->estimate->floor + rise, -it->net->floor_depth);
}

// At Eq. 3's depth, or deeper so that the net reaches past the floor.
static double net_level(const NetWhale *it) {
    const PodKeys *keys = it->keys;
    const double past_floor =
        fmin(LANE_WIDTH * keys->length - floor_level(it), keys->max_net_depth);
    return -fmax(blowing_depth(keys, -it->estimate->school.centre.z), past_floor);
}

// The distance from the circle's centre to the innermost bubbles that lie a little ahead of the
// whale, and so belong to the last lap. Infinite if there are none.
static double wall_ahead(const NetWhale *it, Vec3 outward) {
    const Vec3 centre = vec3_sub(it->whale->pose.position, outward);
    const Vec3 alpha = vec3_unit(outward);
    const Vec3 clockwise = vec3_cross(alpha, vec3(0, 0, 1));
    double nearest = HUGE_VAL;
    FOR_EACH(const Column, column, it->bubbles->columns) {
        const Vec3 offset =
            vec3_horizontal(ocean_offset(it->ocean, centre, vec3(column->x, column->y, 0)));
        const double along = vec3_dot(offset, alpha);
        const double ahead = vec3_dot(offset, clockwise);
        if (ahead > 0.2 * along && ahead < 0.6 * along) { // from 11 to 31 degrees
            nearest = fmin(nearest, hypot(along, ahead));
        }
    }
    return nearest;
}

static double smallest_net(const NetWhale *it) {
    return fmax(lane_radius(it->keys) + it->net->lunging_room, SMALLEST_NET * it->keys->length);
}

// An open net is laid outside Eq. 6's radius, round both the school and the place that it is making
// for. From there on each lap lies inside the last, for as long as the pod has room to lunge.
// Over a school that lies too deep it stays wide, or it would be a lid.
static Orbit blower_orbit(const NetWhale *it) {
    const PodKeys *keys = it->keys;
    const School *school = &it->estimate->school;
    const double open = estimate_opening(it->estimate);
    const double z = net_level(it);
    const Vec3 half_lead = lead_of(it, open * it->net->lead_time / 2);
    const double radius =
        blower_beta(keys, -z, -school->centre.z) * preliminary_radius(keys, school) +
        (keys->bubbles ? 1 : open) * it->net->net_margin + vec3_length(half_lead);
    Orbit orbit = orbit_round(it, vec3_add(to_net(it), half_lead),
                              z - it->tier * LANE_WIDTH * keys->length, radius);
    const double drawn_in = fmin(radius, wall_ahead(it, orbit.outward) - it->net->tightening);
    orbit.circle.radius = fmax(drawn_in + too_deep(it) * (radius - drawn_in), smallest_net(it));
    return orbit;
}

bool finds_net_tight(const NetWhale *it) {
    return wall_ahead(it, blower_orbit(it).outward) < smallest_net(it) + it->net->tightening / 4;
}

// One tier of herders is the floor, and any others wait under the blowers.
static Orbit herder_orbit(const NetWhale *it) {
    const PodKeys *keys = it->keys;
    const double floor = floor_level(it);
    const double z =
        it->tier == 0 ? floor : fmin(floor, net_level(it)) - it->tier * LANE_WIDTH * keys->length;
    const double height = it->whale->pose.position.z - fmax(z, it->estimate->floor);
    const double under = keys->herder_radius * (1 + too_deep(it) * (DRIVING_RADIUS - 1));
    return orbit_round(it, (Vec3){0}, z,
                       herder_beta(keys, under, height) *
                           preliminary_radius(keys, &it->estimate->school));
}

// Until a call has raised the school, herders wait under the blowers, where it will pass them.
static Orbit waiting_orbit(const NetWhale *it) {
    const double z = net_level(it) - (it->tier + 2) * LANE_WIDTH * it->keys->length;
    return orbit_round(it, (Vec3){0}, z, blower_orbit(it).circle.radius);
}

Orbit orbit_of(const NetWhale *it) {
    if (it->whale->role == BUBBLE_BLOWER) {
        return blower_orbit(it);
    }
    return it->driving ? waiting_orbit(it) : herder_orbit(it);
}

Orbit orbit_under(const NetWhale *it, double distance) {
    const School *school = &it->estimate->school;
    const double level = herding_level(it->keys, school);
    const double beta =
        herder_beta(it->keys, 0, it->whale->pose.position.z - level + it->keys->length / 2);
    return orbit_round(it, (Vec3){0}, level - distance,
                       beta * (preliminary_radius(it->keys, school) + it->net->net_margin));
}

static double run_up_level(const NetWhale *it) {
    return above_seabed(it, it->estimate->school.centre.z - it->net->run_up * it->keys->length);
}

// Whales that lunge together share one circle, on which each clears the tail of the one ahead.
Orbit run_up_orbit(const NetWhale *it) {
    const PodKeys *keys = it->keys;
    const double apart =
        keys->lunge == LUNGE_TOGETHER ? 2 * M_PI / fmax((double)keys->count, 4) : M_PI / 2;
    const double radius = keys->length * fmin(LANE_WIDTH / (1 - cos(apart)), WIDEST_RUN_UP);
    const double z = fmin(orbit_of(it).circle.z, run_up_level(it) - body_radius(keys));
    return orbit_round(it, to_net(it), z, radius);
}

bool has_run_up(const NetWhale *it) {
    const Vec3 place = it->whale->pose.position;
    const double distance =
        vec3_length(ocean_offset(it->ocean, place, it->estimate->school.centre));
    return distance > it->net->run_up * it->keys->length ||
           place.z < run_up_level(it) + body_radius(it->keys);
}

double orbit_miss(const NetWhale *it, Orbit orbit) {
    return hypot(vec3_length(orbit.outward) - orbit.circle.radius,
                 it->whale->pose.position.z - orbit.circle.z);
}

// Eq. 8, aimed inside the circle by as much as a whale that is slow to respond would swing wide.
// Near the circle it changes depth gently, or its tail would sweep through the school.
static Vec3 way_round(const NetWhale *it, Orbit orbit, bool backwards) {
    const PodKeys *keys = it->keys;
    const double turning_rate = it->whale->speed / orbit.circle.radius;
    orbit.circle.radius -= keys->look_ahead * fmin(keys->response_time * turning_rate, 0.5);
    Vec3 way = way_to_circle(it->whale, orbit.outward, orbit.circle,
                             backwards ? -keys->look_ahead : keys->look_ahead);
    const double steepest = STEEPEST * vec3_length(vec3_horizontal(way));
    way.z = clamp(way.z, -steepest, steepest);
    return way;
}

// A whale swims a little slower than its turn allows, so that it can speed up as well as ease off
// to reach its place. It also slows to come about.
Order orbit_course(const NetWhale *it, Orbit orbit, double lag, bool backwards) {
    const PodKeys *keys = it->keys;
    const Vec3 way = way_round(it, orbit, backwards);
    const double miss = orbit_miss(it, orbit);
    const double near = exp(-square(miss / keys->length));
    const double pace =
        fmin(0.92 * turning_speed(keys, orbit.circle.radius + miss), keys->cruise_speed);
    const double eased = pace * (1 + near * clamp(backwards ? -lag : lag, -0.7, 0.08));
    return (Order){way, speed_for_turn(it->whale, keys, way, fmin(eased, keys->cruise_speed))};
}
