// A surface of triangles, and what follows from its connections. Metres.
#pragma once

#include "base/containers/box_tree.h"
#include "base/containers/index_map.h"
#include "base/text.h"

enum { MAX_NODES = 5000000 };

typedef struct {
    uint32_t at[3];
} Triangle;

// Zero-initialise; release with surface_release.
typedef struct {
    LIST(Vec3) nodes;
    LIST(Triangle) triangles;
} Surface;

void surface_release(Surface *surface);
uint32_t surface_add_node(Surface *surface, Vec3 place);
void surface_drop_unused_nodes(Surface *surface);

// Winds each connected piece one way, with its normals outwards.
void surface_orient(Surface *surface);

// The normal's length is twice the triangle's area.
static inline Vec3 triangle_normal(const Vec3 *nodes, Triangle triangle) {
    const Vec3 first = nodes[triangle.at[0]];
    return vec3_cross(vec3_sub(nodes[triangle.at[1]], first),
                      vec3_sub(nodes[triangle.at[2]], first));
}

// With the nodes at `nodes`, which need not be the surface's own.
double surface_area(const Surface *surface, const Vec3 *nodes);
double surface_volume(const Surface *surface, const Vec3 *nodes);

typedef struct {
    uint32_t ends[2];
    uint32_t faces[2]; // the first two that have it
    uint32_t face_count;
} Edge;

typedef struct {
    IndexMap index; // by edge_key
    LIST(Edge) list;
} Edges;

static inline uint64_t edge_key(uint32_t a, uint32_t b) {
    return a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
}

Edges edges_of(const Surface *surface);
void edges_release(Edges *edges);

// The corner of a triangle that is not on one of its edges.
static inline uint32_t corner_opposite(Triangle triangle, const Edge *edge) {
    return triangle.at[0] ^ triangle.at[1] ^ triangle.at[2] ^ edge->ends[0] ^ edge->ends[1];
}

// Whether the triangle's winding leads straight from one node to another.
static inline bool triangle_runs(Triangle triangle, uint32_t from, uint32_t to) {
    return triangle.at[triangle.at[0] == from ? 1 : triangle.at[1] == from ? 2 : 0] == to;
}

// Where the triangles of a surface cross a plane.
// A piece of the outline. Seen from the positive side of the plane, the inside is on its left.
typedef struct {
    Vec3 from, to;
} PlaneCut;

// False if the triangle does not cross the plane at which this axis has this value.
bool triangle_cut(const Vec3 *nodes, Triangle triangle, int axis, double value, PlaneCut *cut);

// Reads a user's OBJ, STL or PLY as triangles, with duplicated vertices merged, in the file's own
// axes and units. It warns if the surface is open. Release the surface even after a failure.
bool mesh_file_read(const char *path, Surface *surface, Text *warnings, Error *error);
