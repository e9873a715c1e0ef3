// Keeps thin triangles from flipping. The body bends but a triangle's long edge stays straight, so
// the opposite corner can cross it. Such a triangle is held at a fixed area.
#include "body/spine/spine.h"

#include <stdlib.h>

// A triangle is about to flip if its shadow on its plane at rest is less than the first share of
// it, and is then held at the second.
#define LEAST_SHADOW 0.15
#define HELD_SHADOW 0.6

// More sweeps would right more slivers, but where those compete the motion would become jerky.
enum { SWEEPS = 40 };

void slivers_release(Slivers *slivers) {
    free(slivers->triangles.items);
    index_map_release(&slivers->known);
}

void slivers_find(Slivers *slivers, const Surface *surface, const Vec3 *position) {
    for (size_t i = 0; i < surface->triangles.count; i++) {
        const Triangle triangle = surface->triangles.items[i];
        const Vec3 was = triangle_normal(surface->nodes.items, triangle);
        if (vec3_dot(triangle_normal(position, triangle), was) <
                LEAST_SHADOW * vec3_dot(was, was) &&
            index_map_number(&slivers->known, i) == slivers->triangles.count) {
            LIST_PUSH(slivers->triangles, triangle);
        }
    }
}

// How twice the triangle's shadow along `normal` grows as a corner moves along an axis.
static Jet shadow_gradient(SurfaceMotion nodes, Triangle triangle, Vec3 normal, int corner,
                           int axis) {
    const uint32_t from = triangle.at[(corner + 1) % 3];
    const uint32_t to = triangle.at[(corner + 2) % 3];
    const int next = (axis + 1) % AXES;
    const int last = (axis + 2) % AXES;
    return jet_along(jet_scale(node_offset(nodes, from, to, last), normal.at[next]),
                     node_offset(nodes, from, to, next), -normal.at[last]);
}

static double squared_edges(const Vec3 *nodes, Triangle triangle) {
    double sum = 0;
    for (int corner = 0; corner < 3; corner++) {
        const Vec3 edge =
            vec3_sub(nodes[triangle.at[corner]], nodes[triangle.at[(corner + 1) % 3]]);
        sum += vec3_dot(edge, edge);
    }
    return sum;
}

// One step of Newton's method, damped as Levenberg's is, so that it stays short.
static void restore_shadow(const Surface *surface, Triangle triangle, SurfaceMotion nodes) {
    const Vec3 was = triangle_normal(surface->nodes.items, triangle);
    Jet gradient[3][AXES];
    Jet lack = {HELD_SHADOW * vec3_length(was)};
    Jet norm = {squared_edges(surface->nodes.items, triangle) / 2};
    for (int axis = 0; axis < AXES; axis++) {
        for (int corner = 0; corner < 3; corner++) {
            const Jet part = shadow_gradient(nodes, triangle, vec3_unit(was), corner, axis);
            gradient[corner][axis] = part;
            norm = jet_along(norm, jet_times(part, part), axis != Y);
        }
        lack = jet_along(
            lack,
            jet_times(gradient[0][axis], node_offset(nodes, triangle.at[1], triangle.at[0], axis)),
            -1);
    }
    const Jet step = jet_over(lack, norm);
    for (int corner = 0; corner < 3; corner++) {
        for (int axis = X; axis <= Z; axis += Z - X) {
            const Jet move = jet_times(step, gradient[corner][axis]);
            nodes.position[triangle.at[corner]].at[axis] += move.value;
            nodes.velocity[triangle.at[corner]].at[axis] += move.rate;
            nodes.acceleration[triangle.at[corner]].at[axis] += move.acceleration;
        }
    }
}

// Slivers may share nodes, so they are taken in turn, over and over, as in Kaczmarz's method. A
// fixed number of sweeps keeps the result a smooth function of time.
void slivers_hold(const Slivers *slivers, const Surface *surface, SurfaceMotion nodes) {
    for (size_t i = 0; i < SWEEPS * slivers->triangles.count; i++) {
        restore_shadow(surface, slivers->triangles.items[i % slivers->triangles.count], nodes);
    }
}
