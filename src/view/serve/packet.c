#include "view/serve/packet.h"

#include <stdlib.h>

#include "run/summary.h"
#include "view/stage/cast.h"

static json_t *json_of(Vec3 vector) {
    return json_pack("[f, f, f]", vector.x, vector.y, vector.z);
}

json_t *describe_stage(const Stage *stage, const char *title) {
    return json_pack("{s:o, s:b, s:b, s:s, s:o}", "title", json_text(title), "flat",
                     stage->ocean.dimensions == 2, "boxed", stage->show <= SHOW_SEA, "unit",
                     stage->show == SHOW_DENSITIES ? "" : "s", "ocean", json_of(stage->ocean.size));
}

static json_t *whales_of(const Cast *cast) {
    const ScenePart *part = scene_part(cast->scene, "whales");
    const SceneField *places = part_field(part, "position", AXES);
    json_t *whales = json_array();
    for (size_t row = 0; row < field_rows(places); row++) {
        json_array_append_new(whales, json_of(cast_nearest(cast, vector_in(places, row))));
    }
    return whales;
}

// The middle of the net, or of the prey while there is none.
static Vec3 inside_of(const Cast *cast) {
    Vec3 sum = {0};
    for (size_t i = 0; i < cast->bubbles.count; i++) {
        sum = vec3_along(sum, place_of(cast->bubbles.items[i].place),
                         1 / (double)cast->bubbles.count);
    }
    return cast->bubbles.count > 0
               ? vec3((sum.x + cast->centre.x) / 2, (sum.y + cast->centre.y) / 2, sum.z)
               : cast->centre;
}

static int by_name(const void *a, const void *b) {
    return (((const Speck *)a)->name > ((const Speck *)b)->name) -
           (((const Speck *)a)->name < ((const Speck *)b)->name);
}

const char *respond_with_scene(const Stage *stage, const Scene *scene, json_t *header, Text *body) {
    Cast cast = cast_new(stage, scene);
    qsort(LIST_RESERVE(cast.animals, 1), cast.animals.count, sizeof(Speck), by_name);
    int sheets = 1;
    while (stage->show == SHOW_DENSITIES && stage_density(stage, scene, sheets)) {
        sheets++;
    }
    const Vec3 centre =
        vec3_along(cast.centre, vec3(stage->ocean.size.x, 0, 0), 1.05 * (sheets - 1) / 2);
    const struct {
        const void *items;
        size_t bytes;
    } arrays[] = {{cast.animals.items, cast.animals.count * sizeof(Speck)},
                  {cast.bubbles.items, cast.bubbles.count * sizeof(Speck)},
                  {cast.solid.vertices.items, cast.solid.vertices.count * sizeof(Vertex)},
                  {cast.solid.triangles.items, cast.solid.triangles.count * sizeof(Triangle)},
                  {cast.sheet.vertices.items, cast.sheet.vertices.count * sizeof(Vertex)},
                  {cast.sheet.triangles.items, cast.sheet.triangles.count * sizeof(Triangle)}};
    json_t *sizes = json_array();
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        json_array_append_new(sizes, json_integer((json_int_t)arrays[i].bytes));
    }
    json_object_update_new(header, json_pack("{s:f, s:f, s:o, s:o, s:o, s:I, s:o}", "time",
                                             scene->time, "span", stage->span * sqrt(sheets),
                                             "centre", json_of(centre), "inside",
                                             json_of(inside_of(&cast)), "whales", whales_of(&cast),
                                             "total", (json_int_t)cast.total, "bytes", sizes));
    Text text = {0};
    respond_with_json(header, &text);
    text_add(&text, "%*s", (int)(-text.length % 4), "");
    text_add_bytes(body, (const char *)&(uint32_t){(uint32_t)text.length}, sizeof(uint32_t));
    text_add_bytes(body, text.chars, text.length);
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        text_add_bytes(body, arrays[i].bytes ? arrays[i].items : "", arrays[i].bytes);
    }
    text_release(&text);
    cast_release(&cast);
    return "application/octet-stream";
}
