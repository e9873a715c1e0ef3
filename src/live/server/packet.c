// Serialises a display list for the page.
#include "live/server/packet.h"

#include <stdlib.h>

#include "run/output/summary.h"
#include "run/setup/meanings.h"

static json_t *json_of(Vec3 vector) {
    return json_pack("[f, f, f]", vector.x, vector.y, vector.z);
}

json_t *describe_run(const Framing *framing, const char *title) {
    return json_pack("{s:o, s:b, s:b, s:s, s:o}", "title", json_text(title), "flat",
                     framing->ocean.dimensions == 2, "boxed",
                     framing->layout == LAYOUT_PLAN || framing->layout == LAYOUT_VOLUME, "unit",
                     framing->time_unit, "ocean", json_of(framing->ocean.size));
}

json_t *describe_measures(const Drawing *drawing, json_t *meanings, json_t *values) {
    json_t *readings = json_array();
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(values, name, value) {
        if (drawing_individual(drawing, name) < 0) {
            const Meaning meaning = meaning_of(meanings, name);
            json_array_append_new(
                readings,
                json_pack("{s:s, s:o, s:s}", "name", name, "value",
                          json_text(meaning_value(meaning, json_number_value(value)).chars),
                          "meaning", meaning.text));
        }
    }
    return readings;
}

static json_t *targets_of(const DisplayList *list) {
    json_t *targets = json_array();
    for (size_t i = 0; i < list->targets.count; i++) {
        json_array_append_new(targets, json_of(list->targets.items[i]));
    }
    return targets;
}

// Where the camera stands to look from inside: at the spheres' mean depth, halfway from their
// middle to the centre of the picture.
static Vec3 inside_of(const DisplayList *list) {
    Vec3 sum = {0};
    for (size_t i = 0; i < list->spheres.count; i++) {
        sum = vec3_along(sum, vec3_of_floats(list->spheres.items[i].position),
                         1 / (double)list->spheres.count);
    }
    return list->spheres.count > 0
               ? vec3((sum.x + list->centre.x) / 2, (sum.y + list->centre.y) / 2, sum.z)
               : list->centre;
}

static int by_id(const void *a, const void *b) {
    return (((const Particle *)a)->id > ((const Particle *)b)->id) -
           (((const Particle *)a)->id < ((const Particle *)b)->id);
}

const char *respond_with_scene(const Drawing *drawing, const Framing *framing, const Scene *scene,
                               json_t *header, Text *body) {
    DisplayList list = drawing_list(drawing, framing, scene);
    qsort(LIST_RESERVE(list.animals, 1), list.animals.count, sizeof(Particle), by_id);
    const int planes = framing->layout == LAYOUT_GRIDS && list.grid_count > 1 ? list.grid_count : 1;
    const Vec3 centre =
        vec3_along(list.centre, vec3(framing->ocean.size.x, 0, 0), 1.05 * (planes - 1) / 2);
    const struct {
        const void *items;
        size_t bytes;
    } arrays[] = {
        {list.animals.items, list.animals.count * sizeof(Particle)},
        {list.spheres.items, list.spheres.count * sizeof(Particle)},
        {list.solids.vertices.items, list.solids.vertices.count * sizeof(Vertex)},
        {list.solids.triangles.items, list.solids.triangles.count * sizeof(TriangleIndices)},
        {list.grid_mesh.vertices.items, list.grid_mesh.vertices.count * sizeof(Vertex)},
        {list.grid_mesh.triangles.items, list.grid_mesh.triangles.count * sizeof(TriangleIndices)}};
    json_t *sizes = json_array();
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        json_array_append_new(sizes, json_integer((json_int_t)arrays[i].bytes));
    }
    json_object_update_new(
        header, json_pack("{s:f, s:f, s:o, s:o, s:o, s:I, s:o}", "time", scene->time, "span",
                          framing->span * sqrt(planes), "centre", json_of(centre), "inside",
                          json_of(inside_of(&list)), "whales", targets_of(&list), "total",
                          (json_int_t)list.total_animals, "bytes", sizes));
    SCOPED Text text = {0};
    respond_with_json(header, &text);
    text_add(&text, "%*s", (int)(-text.length % 4), "");
    text_add_bytes(body, (const char *)&(uint32_t){(uint32_t)text.length}, sizeof(uint32_t));
    text_add_bytes(body, text.chars, text.length);
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        text_add_bytes(body, arrays[i].bytes ? arrays[i].items : "", arrays[i].bytes);
    }
    display_list_release(&list);
    return "application/octet-stream";
}
