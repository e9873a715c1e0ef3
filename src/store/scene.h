// A state in memory, thinned to what a picture can show. It has a snapshot's groups and datasets,
// in single precision.
#pragma once

#include "base/memory.h"
#include "parallel/team.h"
#include "store/mesh_field.h"
#include "store/points.h"

enum { SCENE_ANIMALS = 60000, SCENE_CELLS = 256 }; // the most of a species, and on an axis

typedef struct {
    char *name;
    size_t width;
    LIST(float) values;
} SceneField;

typedef struct {
    char *group;
    size_t total;  // points before thinning
    size_t stride; // one id in this many is kept; on a grid, one point on each axis
    size_t nx, ny; // of a grid, after thinning
    LIST(SceneField) fields;
} ScenePart;

// Zero-initialise; release with scene_release.
typedef struct {
    double time;
    LIST(ScenePart) parts;
} Scene;

void scene_release(Scene *scene);

// NULL if there is none. The second takes NULL too, and gives NULL for a field of another width.
const ScenePart *scene_part(const Scene *scene, const char *group);
const SceneField *part_field(const ScenePart *part, const char *name, size_t width);

// The rest of its group's name, if that begins with `folder`; otherwise NULL.
const char *part_name_in(const ScenePart *part, const char *folder);

static inline size_t field_rows(const SceneField *field) {
    return field && field->width > 0 ? field->values.count / field->width : 0;
}

// For those that fill it. What they return is valid until the next is added.
ScenePart *scene_add_part(Scene *scene, const char *group, size_t total);
SceneField *part_add_field(ScenePart *part, const char *name, size_t width);
size_t grid_stride(size_t nx, size_t ny);

// Collective. Rank 0's scene gets a sample of what all ranks hold.
void scene_gather_points(Scene *scene, const Team *team, const Points *points);
void scene_gather_mesh(Scene *scene, const Team *team, const MeshField *fields, size_t count);

// From a snapshot file, in bounded memory. Not collective, and for one thread at a time. Release
// the scene even after a failure.
bool scene_read(Scene *scene, const char *path, Error *error);
