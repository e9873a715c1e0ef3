#include "agents/obstacles/layout.h"

// Positive if `c` is to the left of the line from `a` to `b`.
static double side(Vec3 a, Vec3 b, Vec3 c) {
    return vec3_cross(vec3_sub(b, a), vec3_sub(c, a)).z;
}

bool polygon_holds(const Vec3 *corners, size_t count, Vec3 place) {
    bool inside = false;
    for (size_t i = 0, before = count - 1; i < count; before = i++) {
        const Vec3 a = corners[before];
        const Vec3 b = corners[i];
        if ((a.y > place.y) != (b.y > place.y)) {
            inside ^= (side(a, b, place) > 0) == (b.y > a.y);
        }
    }
    return inside;
}

double polygon_area(const Vec3 *corners, size_t count) {
    double twice = 0;
    for (size_t i = 2; i < count; i++) {
        twice += side(corners[0], corners[i - 1], corners[i]);
    }
    return twice / 2;
}

// Of two edges whose bounds overlap, the first beginning at the lower corner.
static bool edges_meet(const Vec3 *corners, size_t count, size_t first, size_t second) {
    const Vec3 a = corners[first];
    const Vec3 b = corners[first + 1];
    const Vec3 c = corners[second];
    const Vec3 d = corners[(second + 1) % count];
    if (second == first + 1 || (second + 1) % count == first) {
        return side(a, b, c) == 0 && side(a, b, d) == 0 &&
               vec3_dot(vec3_sub(b, a), vec3_sub(d, c)) < 0;
    }
    return side(a, b, c) * side(a, b, d) <= 0 && side(c, d, a) * side(c, d, b) <= 0;
}

bool polygon_crosses_itself(const Vec3 *corners, size_t count, size_t edges[2]) {
    SCOPED Bounds *bounds = allocate(count, sizeof *bounds);
    for (size_t i = 0; i < count; i++) {
        bounds[i] = bounds_of_points((Vec3[]){corners[i], corners[(i + 1) % count]}, 2);
    }
    SCOPED BoxTree tree = box_tree_new(bounds, count);
    SCOPED BoxNumbers near = {0};
    bool crosses = false;
    for (size_t first = 0; !crosses && first < count; first++) {
        box_tree_find(&tree, bounds[first], &near);
        for (size_t i = 0; !crosses && i < near.count; i++) {
            edges[0] = first;
            edges[1] = near.items[i];
            crosses = edges[1] > first && edges_meet(corners, count, first, edges[1]);
        }
    }
    return crosses;
}
