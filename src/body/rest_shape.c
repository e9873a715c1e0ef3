#include "body/body.h"

#include <stdlib.h>

#include "body/mesh/surface.h"
#include "body/shape/proportions.h"

static Bounds bounds_of(const Surface *surface) {
    return bounds_of_points(surface->nodes.items, surface->nodes.count);
}

static Vec3 centre_of_area(const Surface *surface) {
    const Vec3 *nodes = surface->nodes.items;
    Vec3 sum = {0};
    for (size_t i = 0; i < surface->triangles.count; i++) {
        const Triangle triangle = surface->triangles.items[i];
        const Vec3 corners =
            vec3_add(nodes[triangle.at[0]], vec3_add(nodes[triangle.at[1]], nodes[triangle.at[2]]));
        sum = vec3_along(sum, corners, vec3_length(triangle_normal(nodes, triangle)) / 6);
    }
    return vec3_scale(sum, 1 / surface_area(surface, nodes));
}

// Guesses which way a mesh faces. The centroid of a whale's skin lies nearer the head than the
// tail, and is off the middle of its bounds on every axis but the left-right one.
static bool find_directions(const Section *section, const Surface *surface, Error *error) {
    BodyKeys *keys = section->values;
    const Bounds bounds = bounds_of(surface);
    const Vec3 size = vec3_sub(bounds.high, bounds.low);
    const Vec3 bias = vec3_sub(centre_of_area(surface), vec3_along(bounds.low, size, 0.5));
    int longest = X;
    for (int axis = 0; axis < AXES; axis++) {
        const bool taken = keys->mesh_up != UNSET && longest == keys->mesh_up / 2;
        longest = taken || (size.at[axis] > size.at[longest] &&
                            (keys->mesh_up == UNSET || axis != keys->mesh_up / 2))
                      ? axis
                      : longest;
    }
    if (keys->mesh_forward == UNSET) {
        keys->mesh_forward = 2 * longest + (bias.at[longest] < 0);
    }
    if (keys->mesh_up == UNSET) {
        const int higher = keys->mesh_forward / 2 == Z ? Y : Z;
        const int lower = AXES - higher - keys->mesh_forward / 2;
        keys->mesh_up =
            2 * (fabs(bias.at[lower]) > fabs(bias.at[higher]) + 1e-4 * vec3_length(size) ? lower
                                                                                         : higher);
    }
    return keys->mesh_up / 2 != keys->mesh_forward / 2 ||
           FAIL_KEY(error, section, "mesh_up", "it lies along mesh_forward; name another axis");
}

static Vec3 vector_of(Direction direction) {
    Vec3 vector = {0};
    vector.at[direction / 2] = direction % 2 ? -1 : 1;
    return vector;
}

// Turns and moves the surface into the body's frame, and scales it to length 1. Returns how long it
// was.
static double normalise(Surface *surface, const BodyKeys *keys) {
    const Vec3 forward = vector_of(keys->mesh_forward);
    const Vec3 up = vector_of(keys->mesh_up);
    FOR_EACH(Vec3, node, surface->nodes) {
        *node = vec3(vec3_dot(*node, forward), vec3_dot(*node, vec3_cross(up, forward)),
                     vec3_dot(*node, up));
    }
    const Bounds bounds = bounds_of(surface);
    Vec3 centre = vec3_scale(vec3_add(bounds.low, bounds.high), 0.5);
    centre.z = centre_of_area(surface).z;
    const double length = bounds.high.x - bounds.low.x;
    FOR_EACH(Vec3, node, surface->nodes) {
        *node = vec3_scale(vec3_sub(*node, centre), 1 / length);
    }
    surface_orient(surface);
    return length;
}

// Refuses a flat mesh. One that lies aslant has a thick bounding box, so the test is whether its
// normals are all parallel.
static bool check_solid(const Surface *surface, const char *path, Error *error) {
    const Vec3 *nodes = surface->nodes.items;
    const Bounds bounds = bounds_of(surface);
    const double size = vec3_length(vec3_sub(bounds.high, bounds.low));
    Vec3 largest = {0};
    for (size_t i = 0; i < surface->triangles.count; i++) {
        const Vec3 normal = triangle_normal(nodes, surface->triangles.items[i]);
        largest = vec3_length(normal) > vec3_length(largest) ? normal : largest;
    }
    double thickness = 0;
    for (size_t i = 0; i < surface->nodes.count; i++) {
        thickness = fmax(thickness, fabs(vec3_dot(vec3_sub(nodes[i], *nodes), vec3_unit(largest))));
    }
    return (thickness > 1e-5 * size && vec3_length(largest) > 1e-12 * square(size)) ||
           FAIL_INPUT(error,
                      "%s is degenerate: it is flat, and encloses nothing; export the whole body",
                      path);
}

static bool read_mesh(const Section *section, Surface *surface, Text *warnings, Error *error) {
    BodyKeys *keys = section->values;
    if (!mesh_file_read(keys->mesh, surface, warnings, error) ||
        !check_solid(surface, keys->mesh, error)) {
        return section_blame(section, "mesh", error);
    }
    if (!find_directions(section, surface, error)) {
        return false;
    }
    const double own_length = normalise(surface, keys) * keys->mesh_unit;
    resolve_auto(&keys->length, own_length);
    return (keys->length >= 1e-3 && keys->length <= 1e3) ||
           FAIL_KEY(error, section, "mesh_unit",
                    "the mesh would be %g m long; set this, or body.length", keys->length);
}

// A flipper that droops adds to the depth, so only nodes near the midline count.
static double usual_flipper_root(const Surface *surface) {
    const Bounds bounds = bounds_of(surface);
    double low = 0;
    double high = 0;
    FOR_EACH(const Vec3, node, surface->nodes) {
        if (fabs(node->y) < fmax(0.05, bounds.high.y / 3)) {
            low = fmin(low, node->z);
            high = fmax(high, node->z);
        }
    }
    return 0.55 * (high - low);
}

static bool make_on_one_rank(RestShape *rest, const Section *section, Text *warnings,
                             Error *error) {
    BodyKeys *keys = section->values;
    Surface *surface = &rest->surface;
    if (!keys->mesh) {
        *surface = generate_whale(keys->whale, keys->nodes);
        resolve_auto(&keys->length, proportions_of(keys->whale)->length);
    } else if (!read_mesh(section, surface, warnings, error)) {
        return false;
    }
    if (isnan(keys->flipper_root)) {
        keys->flipper_root = usual_flipper_root(surface);
    }
    for (size_t i = 0; i < surface->nodes.count; i++) {
        surface->nodes.items[i] = vec3_scale(surface->nodes.items[i], keys->length);
    }
    if (!keys->fluke_angles) {
        rest->angles = usual_angles(keys->fluke_amplitude);
        return true;
    }
    return angles_read(keys->fluke_angles, &rest->angles, (TableReport){section->notes, warnings},
                       error) ||
           section_blame(section, "fluke_angles", error);
}

bool rest_shape_make(RestShape *rest, const Section *section, const Team *team, Text *warnings,
                     Error *error) {
    if (!team_agree(team, !team_is_root(team) || make_on_one_rank(rest, section, warnings, error),
                    error)) {
        return false;
    }
    BodyKeys *keys = section->values;
    team_broadcast(team, &keys->length, sizeof keys->length);
    team_broadcast(team, &keys->flipper_root, sizeof keys->flipper_root);
    team_broadcast(team, &keys->mesh_forward, sizeof keys->mesh_forward);
    team_broadcast(team, &keys->mesh_up, sizeof keys->mesh_up);
    team_broadcast_text(team, warnings);
    TEAM_BROADCAST_LIST(team, rest->surface.nodes);
    TEAM_BROADCAST_LIST(team, rest->surface.triangles);
    TEAM_BROADCAST_LIST(team, rest->angles);
    return true;
}

void rest_shape_release(RestShape *rest) {
    surface_release(&rest->surface);
    free(rest->angles.items);
}
