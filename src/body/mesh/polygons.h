// A mesh file's vertices and faces, and the readers of OBJ, STL and PLY. They are ours because
// Assimp 5.2.5, the one in Debian 12, misreads ordinary files of each format:
// - OBJ. It rounds map coordinates to single precision, which adds a quarter to the area of a fish
//   of 4 m. It finds no faces on indented lines, and refuses a byte-order mark before a vertex.
// - STL. It refuses a text in capitals, and refuses a padded binary file or finds no faces in it.
// - PLY. It crashes on a binary file whose data begin with the byte of a line feed, as one in 256
//   may. If a file is cut off, it crashes, hangs or makes up faces.
// tests/program/body/test_meshes.py has these cases.
#pragma once

#include "base/text.h"
#include "body/mesh/surface.h"

#define COPY_AGAIN "; copy or export it again"

enum { MAX_MESH_BYTES = 1 << 29, MAX_FACE_CORNERS = 10000 };

// Zero-initialise; release with polygons_release.
typedef struct {
    LIST(Vec3) vertices;
    LIST(uint32_t) corners; // of each face in turn, as indices of vertices
    LIST(uint32_t) sizes;   // of each face
    // A sign that the file was cut off. A closed surface shows that it was not. Or NULL.
    const char *cut_sign;
} Polygons;

void polygons_release(Polygons *polygons);

// Each may change the bytes, which are not none. An error begins with the path.
bool obj_read(Text *bytes, const char *path, Polygons *polygons, Text *warnings, Error *error);
bool stl_read(Text *bytes, const char *path, Polygons *polygons, Error *error);
bool ply_read(Text *bytes, const char *path, Polygons *polygons, Error *error);

// Makes a face of the last `size` corners. A point or a line is dropped. The error has no place.
bool polygons_end_face(Polygons *polygons, size_t size, Error *error);

// Cuts a face into `count` - 2 triangles, concave or not. It uses up `corners`.
void triangulate(const Vec3 *vertices, uint32_t *corners, size_t count, Triangle *triangles);
