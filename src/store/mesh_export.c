#include "store/mesh_export.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "store/files/files.h"

const char *const mesh_formats[] = {"off", "stl", "obj", NULL};

static void add_obj(const MeshView *mesh, Text *out) {
    text_add(out, "# baitball body, format version %d, in metres\n", FORMAT_VERSION);
    for (const Vec3 *node = mesh->nodes; node < mesh->nodes + mesh->node_count; node++) {
        text_add(out, "v %.9g %.9g %.9g\n", node->x, node->y, node->z);
    }
    for (const uint32_t *at = mesh->corners; at < mesh->corners + 3 * mesh->triangle_count;
         at += 3) {
        text_add(out, "f %" PRIu32 " %" PRIu32 " %" PRIu32 "\n", at[0] + 1, at[1] + 1, at[2] + 1);
    }
}

static void add_little_endian(uint32_t bits, Text *out) {
    const unsigned char bytes[] = {bits & 255U, bits >> 8 & 255U, bits >> 16 & 255U,
                                   (unsigned char)(bits >> 24)};
    text_add_bytes(out, (const char *)bytes, sizeof bytes);
}

static void add_vector(Vec3 vector, Text *out) {
    for (int axis = 0; axis < AXES; axis++) {
        const float value = (float)vector.at[axis];
        uint32_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        add_little_endian(bits, out);
    }
}

static void add_stl(const MeshView *mesh, Text *out) {
    char header[80] = "";
    snprintf(header, sizeof header, "baitball body, format version %d, in metres", FORMAT_VERSION);
    text_add_bytes(out, header, sizeof header);
    add_little_endian((uint32_t)mesh->triangle_count, out);
    for (const uint32_t *at = mesh->corners; at < mesh->corners + 3 * mesh->triangle_count;
         at += 3) {
        const Vec3 first = mesh->nodes[at[0]];
        add_vector(vec3_unit(vec3_cross(vec3_sub(mesh->nodes[at[1]], first),
                                        vec3_sub(mesh->nodes[at[2]], first))),
                   out);
        for (int corner = 0; corner < 3; corner++) {
            add_vector(mesh->nodes[at[corner]], out);
        }
        text_add_bytes(out, "\0", 2);
    }
}

bool mesh_export(const MeshView *mesh, MeshFormat format, const char *path, Error *error) {
    SCOPED Text content = {0};
    (format == MESH_OBJ ? add_obj : add_stl)(mesh, &content);
    return file_write(path, &content, error);
}
