// Looks up and adds the parts and fields of a scene.
#include "store/scene.h"

#include <stdlib.h>
#include <string.h>

void scene_release(Scene *scene) {
    FOR_EACH(ScenePart, part, scene->parts) {
        for (size_t k = 0; k < part->fields.count; k++) {
            free(part->fields.items[k].name);
            free(part->fields.items[k].values.items);
        }
        free(part->fields.items);
        free(part->group);
    }
    free(scene->parts.items);
    *scene = (Scene){0};
}

const ScenePart *scene_part(const Scene *scene, const char *group) {
    for (size_t i = 0; i < scene->parts.count; i++) {
        if (strcmp(scene->parts.items[i].group, group) == 0) {
            return &scene->parts.items[i];
        }
    }
    return NULL;
}

const SceneField *part_field(const ScenePart *part, const char *name, size_t width) {
    for (size_t i = 0; part && i < part->fields.count; i++) {
        if (strcmp(part->fields.items[i].name, name) == 0 && part->fields.items[i].width == width) {
            return &part->fields.items[i];
        }
    }
    return NULL;
}

Vec3 field_vector(const SceneField *field, size_t row) {
    if (row >= field_rows(field)) {
        return vec3(0, 0, 0);
    }
    const float *at = field->values.items + AXES * row;
    return isfinite(at[X] + at[Y] + at[Z]) ? vec3((double)at[X], (double)at[Y], (double)at[Z])
                                           : vec3(0, 0, 0);
}

double field_number(const SceneField *field, size_t row) {
    return row < field_rows(field) && isfinite(field->values.items[row])
               ? (double)field->values.items[row]
               : 0;
}

double part_value(const ScenePart *part, const char *name, size_t row) {
    return field_number(part_field(part, name, 1), row);
}

ScenePart *scene_add_points(Scene *scene, const char *group, size_t total, bool has_ids) {
    // The stride is a power of two, so that the same points stay in sight as their number falls.
    size_t stride = 1;
    while (has_ids && total / stride > SCENE_POINTS) {
        stride *= 2;
    }
    LIST_PUSH(scene->parts, (ScenePart){copy_string(group), total, stride});
    return &scene->parts.items[scene->parts.count - 1];
}

ScenePart *scene_add_grid(Scene *scene, const char *group, size_t nx, size_t ny) {
    const size_t stride = ((nx > ny ? nx : ny) + SCENE_CELLS - 1) / SCENE_CELLS;
    LIST_PUSH(scene->parts, (ScenePart){copy_string(group), nx * ny, stride,
                                        (nx + stride - 1) / stride, (ny + stride - 1) / stride});
    return &scene->parts.items[scene->parts.count - 1];
}

SceneField *part_add_field(ScenePart *part, const char *name, size_t width) {
    LIST_PUSH(part->fields, (SceneField){copy_string(name), width});
    return &part->fields.items[part->fields.count - 1];
}
