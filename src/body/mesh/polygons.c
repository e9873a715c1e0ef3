#include "body/mesh/polygons.h"

#include <stdlib.h>
#include <string.h>

void polygons_release(Polygons *polygons) {
    free(polygons->vertices.items);
    free(polygons->corners.items);
    free(polygons->sizes.items);
}

bool polygons_end_face(Polygons *polygons, size_t size, Error *error) {
    if (size < 3) {
        polygons->corners.count -= size;
        return true;
    }
    LIST_PUSH(polygons->sizes, (uint32_t)size);
    return size <= MAX_FACE_CORNERS ||
           FAIL_INPUT(error, "a face has more than the limit of %d corners; export it as triangles",
                      MAX_FACE_CORNERS);
}

// Positive if `c` is to the left of the line from `a` to `b`, as seen from where `normal` points.
static double side(Vec3 normal, Vec3 a, Vec3 b, Vec3 c) {
    return vec3_dot(normal, vec3_cross(vec3_sub(b, a), vec3_sub(c, a)));
}

static Triangle tip_at(const uint32_t *corners, size_t count, size_t i) {
    return (Triangle){{corners[(i + count - 1) % count], corners[i], corners[(i + 1) % count]}};
}

// An ear is a convex tip with no other corner in it.
static bool is_ear(const Vec3 *vertices, const uint32_t *corners, size_t count, Vec3 normal,
                   Triangle tip) {
    const Vec3 a = vertices[tip.at[0]];
    const Vec3 b = vertices[tip.at[1]];
    const Vec3 c = vertices[tip.at[2]];
    bool is = side(normal, a, b, c) > 0;
    for (size_t i = 0; is && i < count; i++) {
        const Vec3 other = vertices[corners[i]];
        is = side(normal, a, b, other) <= 0 || side(normal, b, c, other) <= 0 ||
             side(normal, c, a, other) < 0;
    }
    return is;
}

// Clips one ear after another. A face that crosses itself may have none, and loses its first tip.
void triangulate(const Vec3 *vertices, uint32_t *corners, size_t count, Triangle *triangles) {
    Vec3 normal = {0};
    for (size_t i = 2; i < count; i++) {
        const Triangle blade = {{corners[0], corners[i - 1], corners[i]}};
        normal = vec3_add(normal, triangle_normal(vertices, blade));
    }
    // Only the neighbours of a clipped ear need another trial, which keeps the work quadratic.
    SCOPED bool *failed = allocate(count, sizeof *failed);
    // Where Assimp begins, so that a warped face is cut as the programs that use it show it.
    const size_t first = count <= 4;
    for (; count >= 3; count--) {
        size_t ear = first;
        for (size_t trials = 0; trials < count; trials++, ear = (ear + 1) % count) {
            if (!failed[ear] &&
                is_ear(vertices, corners, count, normal, tip_at(corners, count, ear))) {
                break;
            }
            failed[ear] = true;
        }
        *triangles++ = tip_at(corners, count, ear);
        failed[(ear + count - 1) % count] = failed[(ear + 1) % count] = false;
        memmove(corners + ear, corners + ear + 1, (count - ear - 1) * sizeof *corners);
        memmove(failed + ear, failed + ear + 1, (count - ear - 1) * sizeof *failed);
    }
}
