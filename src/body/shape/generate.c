#include "body/shape/proportions.h"

#include "body/shape/loft.h"

enum { TRIES = 6 };

static Surface left_side(const Proportions *whale, double spacing) {
    Surface side = {0};
    const Loft loft = {&side, whale, spacing};
    SCOPED const Path last_ring = add_trunk(&loft);
    add_flipper(&loft);
    add_fluke(&loft, &last_ring);
    surface_drop_unused_nodes(&side);
    return side;
}

static double nodes_of_both_sides(const Surface *side) {
    double count = 0;
    for (size_t i = 0; i < side->nodes.count; i++) {
        count += side->nodes.items[i].y == 0 ? 1 : 2;
    }
    return count;
}

static void add_right_side(Surface *surface) {
    const size_t nodes = surface->nodes.count;
    SCOPED uint32_t *twins = allocate(nodes, sizeof *twins);
    for (uint32_t i = 0; i < nodes; i++) {
        const Vec3 node = surface->nodes.items[i];
        twins[i] = node.y == 0 ? i : surface_add_node(surface, vec3(node.x, -node.y, node.z));
    }
    for (size_t i = 0, count = surface->triangles.count; i < count; i++) {
        const Triangle left = surface->triangles.items[i];
        LIST_PUSH(surface->triangles,
                  (Triangle){{twins[left.at[0]], twins[left.at[2]], twins[left.at[1]]}});
    }
}

Surface generate_whale(WhaleKind kind, int64_t nodes) {
    Surface best = {0};
    double spacing = sqrt(0.6 / (double)nodes);
    double least_miss = HUGE_VAL;
    for (int i = 0; i < TRIES && least_miss > 0.005; i++) {
        Surface side = left_side(proportions_of(kind), spacing);
        const double ratio = nodes_of_both_sides(&side) / (double)nodes;
        spacing *= sqrt(ratio);
        surface_release(fabs(ratio - 1) < least_miss ? &best : &side);
        best = fabs(ratio - 1) < least_miss ? side : best;
        least_miss = fmin(least_miss, fabs(ratio - 1));
    }
    for (size_t i = 0; i < best.nodes.count; i++) {
        best.nodes.items[i].x = 0.5 - best.nodes.items[i].x;
    }
    surface_orient(&best);
    surface_polish(&best);
    add_right_side(&best);
    return best;
}
