// A surface of triangles as a file for flow solvers and CAD programs.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/maths/vec3.h"

typedef enum { MESH_OFF, MESH_STL, MESH_OBJ } MeshFormat;

extern const char *const mesh_formats[]; // also the files' extensions; ends with NULL

// The arrays belong to the caller.
typedef struct {
    const Vec3 *nodes;
    size_t node_count;
    const uint32_t *corners; // three for each triangle
    size_t triangle_count;
} MeshView;

// The file appears whole or not at all. STL is binary. Not collective.
bool mesh_export(const MeshView *mesh, MeshFormat format, const char *path, Error *error);
