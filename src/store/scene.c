#include "store/scene.h"

#include <stdlib.h>
#include <string.h>

void scene_release(Scene *scene) {
    for (size_t i = 0; i < scene->parts.count; i++) {
        ScenePart *part = &scene->parts.items[i];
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

const char *part_name_in(const ScenePart *part, const char *folder) {
    const size_t length = strlen(folder);
    return strncmp(part->group, folder, length) == 0 ? part->group + length : NULL;
}

ScenePart *scene_add_part(Scene *scene, const char *group, size_t total) {
    ScenePart part = {copy_string(group), total, 1};
    // A power of two, so that the same animals stay in sight as their number falls.
    while (part_name_in(&part, "species/") && total / part.stride > SCENE_ANIMALS) {
        part.stride *= 2;
    }
    LIST_PUSH(scene->parts, part);
    return &scene->parts.items[scene->parts.count - 1];
}

SceneField *part_add_field(ScenePart *part, const char *name, size_t width) {
    LIST_PUSH(part->fields, (SceneField){copy_string(name), width});
    return &part->fields.items[part->fields.count - 1];
}

size_t grid_stride(size_t nx, size_t ny) {
    return ((nx > ny ? nx : ny) + SCENE_CELLS - 1) / SCENE_CELLS;
}
