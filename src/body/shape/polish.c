// Evens out the triangles of one side of a body, and leaves its creases and its midline as they
// are.
#include "body/shape/loft.h"

enum { ROUNDS = 8 };

// Faces whose normals have a smaller cosine than this meet in a crease.
#define CREASE 0.5

static double fold_between(const Vec3 *nodes, Triangle a, Triangle b) {
    return vec3_dot(vec3_unit(triangle_normal(nodes, a)), vec3_unit(triangle_normal(nodes, b)));
}

// A triangle's quality is the sine of its smallest angle.
static double quality_of(const Vec3 *nodes, Triangle triangle) {
    double sides[3];
    for (int i = 0; i < 3; i++) {
        sides[i] = vec3_length(vec3_sub(nodes[triangle.at[i]], nodes[triangle.at[(i + 1) % 3]]));
    }
    return vec3_length(triangle_normal(nodes, triangle)) *
           fmin(sides[0], fmin(sides[1], sides[2])) / (sides[0] * sides[1] * sides[2]);
}

static bool is_smooth(const Surface *surface, const Edge *edge) {
    const Triangle *triangles = surface->triangles.items;
    return edge->face_count == 2 && fold_between(surface->nodes.items, triangles[edge->faces[0]],
                                                 triangles[edge->faces[1]]) > CREASE;
}

// Takes the other diagonal of two triangles, where that gives a better smallest angle.
static bool flip(Surface *surface, Edges *edges, const Edge *edge) {
    const Vec3 *nodes = surface->nodes.items;
    Triangle *first = &surface->triangles.items[edge->faces[0]];
    Triangle *second = &surface->triangles.items[edge->faces[1]];
    const uint32_t left = corner_opposite(*first, edge);
    const uint32_t right = corner_opposite(*second, edge);
    const Triangle a = {{left, edge->ends[0], right}};
    const Triangle b = {{right, edge->ends[1], left}};
    const bool better = fmin(quality_of(nodes, a), quality_of(nodes, b)) >
                        fmin(quality_of(nodes, *first), quality_of(nodes, *second)) + 1e-3;
    if (!better || fold_between(nodes, a, b) < CREASE ||
        (nodes[left].y == 0 && nodes[right].y == 0) ||
        index_map_find(&edges->index, edge_key(left, right)) != INDEX_ABSENT) {
        return false;
    }
    index_map_add(&edges->index, edge_key(left, right));
    *first = a;
    *second = b;
    return true;
}

static void flip_edges(Surface *surface) {
    Edges edges = edges_of(surface);
    SCOPED bool *changed = allocate(surface->triangles.count, sizeof *changed);
    FOR_EACH(const Edge, edge, edges.list) {
        if (edge->face_count == 2 && !changed[edge->faces[0]] && !changed[edge->faces[1]] &&
            is_smooth(surface, edge) && flip(surface, &edges, edge)) {
            changed[edge->faces[0]] = changed[edge->faces[1]] = true;
        }
    }
    edges_release(&edges);
}

typedef struct {
    Vec3 pull, normal;
    double neighbours;
    bool pinned;
} Star;

// Tangential Laplacian smoothing: each node slides within its tangent plane towards the middle of
// its neighbours.
static void relax_nodes(Surface *surface) {
    Vec3 *nodes = surface->nodes.items;
    Edges edges = edges_of(surface);
    SCOPED Star *stars = allocate(surface->nodes.count, sizeof *stars);
    FOR_EACH(const Edge, edge, edges.list) {
        const bool smooth = is_smooth(surface, edge);
        for (int end = 0; end < 2; end++) {
            Star *star = &stars[edge->ends[end]];
            star->pull =
                vec3_add(star->pull, vec3_sub(nodes[edge->ends[!end]], nodes[edge->ends[end]]));
            star->neighbours++;
            star->pinned |= !smooth;
        }
    }
    for (size_t i = 0; i < 3 * surface->triangles.count; i++) {
        Star *star = &stars[surface->triangles.items[i / 3].at[i % 3]];
        star->normal =
            vec3_add(star->normal, triangle_normal(nodes, surface->triangles.items[i / 3]));
    }
    for (size_t i = 0; i < surface->nodes.count; i++) {
        const Vec3 normal = vec3_unit(stars[i].normal);
        const Vec3 slide = vec3_along(stars[i].pull, normal, -vec3_dot(stars[i].pull, normal));
        nodes[i] =
            stars[i].pinned ? nodes[i] : vec3_along(nodes[i], slide, 0.4 / stars[i].neighbours);
    }
    edges_release(&edges);
}

void surface_polish(Surface *surface) {
    for (int round = 0; round < ROUNDS; round++) {
        flip_edges(surface);
        relax_nodes(surface);
    }
}
