// How a whale finds its way round obstacles, and along the ocean's walls and seabed.
#include "hunt/pod/dive.h"

// The angle between the directions that a whale tries.
#define FEELER (M_PI / 36)

typedef struct {
    const Pod *pod;
    Vec3 place;
    double clearance; // that it keeps from obstacles, unless it is nearer already
    double range;
} Lookout;

// Each stride is as long as the nearest obstacle allows.
static bool is_clear(const Lookout *from, Vec3 way) {
    const double here = nearest_obstacle(from->pod, from->place, from->clearance).distance;
    for (double along = from->clearance / 2; along < from->range;) {
        const Vec3 place = vec3_along(from->place, way, along);
        const double distance = nearest_obstacle(from->pod, place, from->range).distance;
        if (distance < here * (1 - 1e-3)) {
            return false;
        }
        along += fmax(distance - here, from->clearance / 2);
    }
    return true;
}

static Vec3 rotated(Vec3 way, double angle) {
    return vec3(way.x * cos(angle) - way.y * sin(angle), way.x * sin(angle) + way.y * cos(angle),
                way.z);
}

// `way` turned about the vertical, or else levelled out as well. It is zero if both are blocked.
static Vec3 clear_way(const Lookout *from, Vec3 way, Vec3 level, double angle) {
    return is_clear(from, rotated(way, angle))     ? rotated(way, angle)
           : is_clear(from, rotated(level, angle)) ? rotated(level, angle)
                                                   : (Vec3){0};
}

static bool is_blocked(const Lookout *from, Vec3 way, Vec3 level, double angle) {
    return vec3_length(clear_way(from, way, level, angle)) == 0;
}

// A whale turns aside by the least angle, and back as soon as it can. The angle is counted on past
// a half turn, so that the whale follows a bay's shore out again, where steering away would trap
// it.
// It unwinds no faster than the whale turns, or the whale would lose count at a wall's end.
static double next_detour(const Lookout *from, const Whale *whale, Vec3 way, Vec3 level) {
    double detour = whale->detour;
    for (int i = 1; detour == 0 && i * FEELER <= M_PI && is_blocked(from, way, level, 0); i++) {
        detour = !is_blocked(from, way, level, i * FEELER)    ? i * FEELER
                 : !is_blocked(from, way, level, -i * FEELER) ? -i * FEELER
                                                              : 0;
    }
    const double side = copysign(FEELER, detour);
    int turns = (int)lround(detour / side);
    const int most = turns + (int)(2 * M_PI / FEELER);
    while (turns > 0 && turns < most && is_blocked(from, way, level, turns * side)) {
        turns++;
    }
    while (turns > 0 && vec3_dot(rotated(level, (turns - 1) * side), whale->pose.heading) >= 0 &&
           !is_blocked(from, way, level, (turns - 1) * side)) {
        turns--;
    }
    return turns < most ? turns * side : 0;
}

static bool leaves_ocean(const Lookout *from, Vec3 way) {
    const Ocean *ocean = from->pod->ocean;
    const Vec3 place = vec3_along(from->place, way, from->range);
    return (!ocean->periodic[X] && fabs(place.x) > ocean->size.x / 2) ||
           (!ocean->periodic[Y] && fabs(place.y) > ocean->size.y / 2);
}

// Where an obstacle joins the ocean's wall, the whale tries its other end.
static Vec3 way_past(const Lookout *from, Whale *whale, Vec3 way) {
    const Vec3 across =
        vec3_horizontal(vec3_length(vec3_horizontal(way)) > 0 ? way : vec3(1, 0, 0));
    const Vec3 level = vec3_unit(across);
    whale->detour = next_detour(from, whale, way, level);
    const Vec3 clear = clear_way(from, way, level, whale->detour);
    if (whale->detour != 0 && leaves_ocean(from, clear)) {
        whale->detour = -copysign(FEELER, whale->detour);
    }
    return vec3_length(clear) > 0 ? clear : way;
}

// Takes out of `way` what leads into the surface: none of it at `range`, and all of it from a third
// of that. What is left leads along the wall, or to the right if the whale meets it squarely.
static Vec3 deflected(Vec3 way, Vec3 heading, Contact contact, double range) {
    const double inward = -vec3_dot(way, contact.normal);
    if (contact.distance >= range || inward <= 0) {
        return way;
    }
    const double share = fmin(1.5 * (1 - contact.distance / range), 1.2);
    const Vec3 along = vec3_along(heading, contact.normal, -vec3_dot(heading, contact.normal));
    const Vec3 right = vec3_cross(vec3(0, 0, 1), contact.normal);
    const Vec3 aside = vec3_unit(vec3_along(along, right, 0.01));
    return vec3_unit(
        vec3_along(vec3_along(way, contact.normal, share * inward), aside, share * inward / 2));
}

// It looks as far ahead as it needs to turn.
static double turning_room(const PodKeys *keys, double speed) {
    return 3 * body_radius(keys) + square(speed) / keys->turning_acceleration;
}

Vec3 way_round_obstacles(Pod *pod, int index, Vec3 way) {
    Whale *whale = &pod->state.whales[index];
    const PodKeys *keys = &pod->own[index];
    const Pose *pose = &whale->pose;
    const Lookout from = {pod, pose->position, 2 * body_radius(keys),
                          turning_room(keys, fmax(whale->speed, keys->cruise_speed))};
    way = way_past(&from, whale, way);
    for (int axis = X; axis <= Y; axis++) {
        Contact wall = {pod->ocean->size.at[axis] / 2 - fabs(pose->position.at[axis])};
        wall.normal.at[axis] = pose->position.at[axis] > 0 ? -1 : 1;
        way = pod->ocean->periodic[axis]
                  ? way
                  : deflected(way, pose->heading, wall, turning_room(keys, whale->speed));
    }
    const Contact floor = {pose->position.z + pod->ocean->size.z, vec3(0, 0, 1)};
    return deflected(way, pose->heading, floor, 3 * body_radius(keys));
}

void note_open_water(Pod *pod, int index) {
    Whale *whale = &pod->state.whales[index];
    const Vec3 place = whale->pose.position;
    const Lookout from = {pod, place, body_radius(&pod->own[index]), -place.z};
    const Vec3 back = vec3_horizontal(ocean_offset(pod->ocean, place, whale->previous.position));
    whale->to_open_water =
        is_clear(&from, vec3(0, 0, 1)) ? (Vec3){0} : vec3_add(whale->to_open_water, back);
}
