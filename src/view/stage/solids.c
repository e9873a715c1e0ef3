// The cast's whales, body and obstacles.
#include "hunt/whale.h"
#include "view/stage/cast.h"

enum { MOST_ROCKS = 20000, ROCK = 0 };

// The stroke of the swimming body, as a travelling wave. A full throat hangs below.
static Vec3 posed(Vec3 node, double phase, double fullness) {
    const double station = 0.5 - node.x;
    const bool in_throat = node.z < 0 && fabs(node.y) < 0.11 && station < 0.6;
    const double bulge = in_throat ? fullness * square(sin(M_PI * station / 0.6)) : 0;
    const double heave = 0.28 * square(station - 0.4) * sin(phase - 2.5 * fmax(station - 0.4, 0));
    return vec3(node.x - 0.5, node.y, node.z * (1 + 0.9 * bulge) + heave);
}

// A humpback is dark above, and has a pale throat and white flippers.
static Colour skin_at(Vec3 node, Colour back) {
    const bool flipper = fabs(node.y) > 0.12 && node.x > -0.25;
    return flipper ? RGB(0xE6ECF0) : node.z < -0.055 ? colour_shaded(back, 1.3) : back;
}

static void add_whale(Cast *cast, const ScenePart *part, size_t row) {
    const Surface *whale = &cast->stage->whale;
    const PodKeys *pod = scenario_next(cast->stage->scenario, &pod_section, NULL)->values;
    const Vec3 mouth = cast_nearest(cast, vector_in(part_field(part, "position", AXES), row));
    const Vec3 ahead = vec3_unit(vector_in(part_field(part, "velocity", AXES), row));
    const Vec3 left = vec3_unit(vec3(-ahead.y, ahead.x + 1e-9, 0));
    const Vec3 up = vec3_cross(ahead, left);
    const double length =
        part_field(part, "length", 1) ? number_in(part, "length", row) : pod->length;
    const double activity = number_in(part, "activity", row);
    const double fullness = activity == ENGULFING ? 1 : activity == FILTERING ? 0.6 : 0;
    const Colour back =
        number_in(part, "role", row) == BUBBLE_BLOWER ? BLOWER_COLOUR : HERDER_COLOUR;
    const uint32_t first = (uint32_t)cast->solid.vertices.count;
    for (size_t i = 0; i < whale->nodes.count; i++) {
        const Vec3 own = vec3_scale(
            posed(whale->nodes.items[i], number_in(part, "stroke_phase", row), fullness), length);
        hull_add_vertex(
            &cast->solid,
            vec3_along(vec3_along(vec3_along(mouth, ahead, own.x), left, own.y), up, own.z),
            skin_at(whale->nodes.items[i], back));
    }
    for (size_t i = 0; i < whale->triangles.count; i++) {
        const uint32_t *at = whale->triangles.items[i].at;
        LIST_PUSH(cast->solid.triangles, (Triangle){{first + at[0], first + at[1], first + at[2]}});
    }
}

void cast_add_whales(Cast *cast) {
    const ScenePart *part = scene_part(cast->scene, "whales");
    const size_t count = cast->stage->is_hunt ? field_rows(part_field(part, "position", AXES)) : 0;
    for (size_t row = 0; row < count && row < MAX_WHALES; row++) {
        add_whale(cast, part, row);
    }
}

void cast_add_body(Cast *cast) {
    const ScenePart *part = scene_part(cast->scene, "body");
    const SceneField *nodes = part_field(part, "position", AXES);
    const SceneField *triangles = part_field(part, "triangles", AXES);
    const uint32_t first = (uint32_t)cast->solid.vertices.count;
    const double last = (double)field_rows(nodes) - 1;
    for (size_t row = 0; row < field_rows(nodes); row++) {
        hull_add_vertex(&cast->solid, vector_in(nodes, row), HERDER_COLOUR);
    }
    for (size_t row = 0; last >= 0 && row < field_rows(triangles); row++) {
        Triangle triangle;
        for (int corner = 0; corner < 3; corner++) {
            triangle.at[corner] =
                first + (uint32_t)clamp(vector_in(triangles, row).at[corner], 0, last);
        }
        LIST_PUSH(cast->solid.triangles, triangle);
    }
}

static void add_rock(Hull *hull, Vec3 centre, double radius, size_t sides) {
    const size_t rings = sides / 2;
    for (size_t ring = 0; ring <= rings; ring++) {
        const double polar = M_PI * (double)ring / (double)rings;
        const double across = ring % rings ? sin(polar) : 0;
        for (size_t side = 0; side <= sides; side++) {
            const double bearing = 2 * M_PI * (double)side / (double)sides;
            hull_add_vertex(
                hull,
                vec3_along(centre, vec3(across * cos(bearing), across * sin(bearing), -cos(polar)),
                           radius),
                OBSTACLE_COLOUR);
        }
    }
    hull_join_grid(hull, sides + 1, rings + 1);
}

// It is given some thickness, so that it shows from above.
static void add_wall(Hull *hull, Vec3 from, Vec3 to, double height, double thickness) {
    const Vec3 aside = vec3_scale(vec3_unit(vec3(from.y - to.y, to.x - from.x, 0)), thickness / 2);
    for (int edge = 0; edge < 4; edge++) {
        const Vec3 shift = vec3_along(vec3(0, 0, edge % 3 ? 0 : -height), aside, edge < 2 ? -1 : 1);
        hull_add_vertex(hull, vec3_add(from, shift), colour_shaded(OBSTACLE_COLOUR, 0.6));
        hull_add_vertex(hull, vec3_add(to, shift), colour_shaded(OBSTACLE_COLOUR, 0.6));
    }
    hull_join_grid(hull, 2, 4);
}

void cast_add_obstacles(Cast *cast) {
    const ScenePart *part = scene_part(cast->scene, "obstacles");
    const SceneField *places = part_field(part, "position", AXES);
    const size_t count = field_rows(places) < MOST_ROCKS ? field_rows(places) : MOST_ROCKS;
    for (size_t row = 0, first = 0; row < count; row++) {
        const double kind = number_in(part, "kind", row);
        const bool is_last =
            row + 1 == count || number_in(part, "shape", row + 1) != number_in(part, "shape", row);
        if (kind == ROCK) {
            add_rock(&cast->solid, cast_nearest(cast, vector_in(places, row)),
                     number_in(part, "radius", row), count > 500 ? 6 : 32);
        } else if (!is_last || kind > 1) {
            add_wall(&cast->solid, vector_in(places, row),
                     vector_in(places, is_last ? first : row + 1), number_in(part, "height", row),
                     cast->stage->span / 200);
        }
        first = is_last ? row + 1 : first;
    }
}
