// Reads a user's mesh: OBJ, STL or PLY. Not collective.
#pragma once

#include "base/text.h"
#include "body/mesh/surface.h"

// As triangles, with duplicated vertices merged, in the file's own axes and units. It warns if the
// surface is open. Release the surface even after a failure.
bool mesh_file_read(const char *path, Surface *surface, Text *warnings, Error *error);
