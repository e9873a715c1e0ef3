#include "body/mesh/surface.h"

#include <stdlib.h>

void surface_release(Surface *surface) {
    free(surface->nodes.items);
    free(surface->triangles.items);
    *surface = (Surface){0};
}

uint32_t surface_add_node(Surface *surface, Vec3 place) {
    LIST_PUSH(surface->nodes, place);
    return (uint32_t)surface->nodes.count - 1;
}

void surface_drop_unused_nodes(Surface *surface) {
    SCOPED uint32_t *numbers = allocate(surface->nodes.count, sizeof *numbers);
    for (size_t i = 0; i < 3 * surface->triangles.count; i++) {
        numbers[surface->triangles.items[i / 3].at[i % 3]] = 1;
    }
    uint32_t kept = 0;
    for (size_t i = 0; i < surface->nodes.count; i++) {
        if (numbers[i]) {
            surface->nodes.items[kept] = surface->nodes.items[i];
            numbers[i] = kept++;
        }
    }
    surface->nodes.count = kept;
    for (size_t i = 0; i < 3 * surface->triangles.count; i++) {
        uint32_t *corner = &surface->triangles.items[i / 3].at[i % 3];
        *corner = numbers[*corner];
    }
}

Edges edges_of(const Surface *surface) {
    Edges edges = {0};
    for (uint32_t face = 0; face < surface->triangles.count; face++) {
        const uint32_t *at = surface->triangles.items[face].at;
        for (int side = 0; side < 3; side++) {
            const uint64_t key = edge_key(at[side], at[(side + 1) % 3]);
            const uint32_t index = index_map_number(&edges.index, key);
            if (index == edges.list.count) {
                LIST_PUSH(edges.list, (Edge){{at[side], at[(side + 1) % 3]}});
            }
            Edge *edge = &edges.list.items[index];
            if (edge->face_count++ < 2) {
                edge->faces[edge->face_count - 1] = face;
            }
        }
    }
    return edges;
}

void edges_release(Edges *edges) {
    index_map_release(&edges->index);
    free(edges->list.items);
}

static void turn_over(Triangle *triangle) {
    *triangle = (Triangle){{triangle->at[0], triangle->at[2], triangle->at[1]}};
}

// The signed volume of the tetrahedron between a triangle and the origin.
static double volume_under(const Vec3 *nodes, Triangle triangle) {
    return vec3_dot(nodes[triangle.at[0]], triangle_normal(nodes, triangle)) / 6;
}

// Lists in `piece` all faces connected to its first, and winds them as that face is wound.
static size_t wind_piece(Surface *surface, const Edges *edges, bool *reached, uint32_t *piece) {
    Triangle *triangles = surface->triangles.items;
    size_t count = 1;
    reached[*piece] = true;
    for (size_t next = 0; next < count; next++) {
        const uint32_t *at = triangles[piece[next]].at;
        for (int side = 0; side < 3; side++) {
            const Edge *edge =
                &edges->list
                     .items[index_map_find(&edges->index, edge_key(at[side], at[(side + 1) % 3]))];
            const uint32_t other = edge->faces[edge->faces[0] == piece[next]];
            if (edge->face_count == 2 && !reached[other]) {
                if (triangle_runs(triangles[other], at[side], at[(side + 1) % 3])) {
                    turn_over(&triangles[other]);
                }
                reached[other] = true;
                piece[count++] = other;
            }
        }
    }
    return count;
}

void surface_orient(Surface *surface) {
    Edges edges = edges_of(surface);
    SCOPED bool *reached = allocate(surface->triangles.count, sizeof *reached);
    SCOPED uint32_t *piece = allocate(surface->triangles.count, sizeof *piece);
    for (uint32_t face = 0; face < surface->triangles.count; face++) {
        *piece = face;
        const size_t count = reached[face] ? 0 : wind_piece(surface, &edges, reached, piece);
        double volume = 0;
        for (size_t i = 0; i < count; i++) {
            volume += volume_under(surface->nodes.items, surface->triangles.items[piece[i]]);
        }
        for (size_t i = 0; volume < 0 && i < count; i++) {
            turn_over(&surface->triangles.items[piece[i]]);
        }
    }
    edges_release(&edges);
}

double surface_area(const Surface *surface, const Vec3 *nodes) {
    double area = 0;
    for (size_t i = 0; i < surface->triangles.count; i++) {
        area += vec3_length(triangle_normal(nodes, surface->triangles.items[i])) / 2;
    }
    return area;
}

double surface_volume(const Surface *surface, const Vec3 *nodes) {
    double volume = 0;
    for (size_t i = 0; i < surface->triangles.count; i++) {
        volume += volume_under(nodes, surface->triangles.items[i]);
    }
    return volume;
}

// A corner that is on the plane counts as above it, so that the cuts of a closed surface join up.
bool triangle_cut(const Vec3 *nodes, Triangle triangle, int axis, double value, PlaneCut *cut) {
    bool crosses = false;
    for (int side = 0; side < 3; side++) {
        const Vec3 start = nodes[triangle.at[side]];
        const Vec3 end = nodes[triangle.at[(side + 1) % 3]];
        const bool starts_below = start.at[axis] < value;
        if (starts_below != (end.at[axis] < value)) {
            const double share = (value - start.at[axis]) / (end.at[axis] - start.at[axis]);
            *(starts_below ? &cut->to : &cut->from) =
                vec3_along(start, vec3_sub(end, start), share);
            crosses = true;
        }
    }
    return crosses;
}
