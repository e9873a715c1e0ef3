// The XDMF file that shows a series of snapshots to ParaView. It is valid after every addition.
// Not collective.
#pragma once

#include <stdint.h>

#include "base/text.h"
#include "store/points.h"

// Appends the description of a set of points and any triangles between them, or of fields on one
// grid. `file` is relative to the XDMF file.
void xdmf_describe_points(const Points *points, int64_t total, int64_t triangles, const char *file,
                          Text *grids);
void xdmf_describe_mesh(const MeshField *fields, size_t count, const char *file, Text *grids);

bool xdmf_create(const char *path, Error *error);

// Cuts the series back to its first `count` times, or to all that it has if those are fewer.
bool xdmf_keep_times(const char *path, int64_t count, Error *error);

bool xdmf_add_time(const char *path, double time, const Text *grids, Error *error);
