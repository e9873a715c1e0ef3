#include "view/render/camera.h"

#include <stdlib.h>

#include "base/sort.h"

typedef enum { ANIMAL, BUBBLE, SOLID, SHEET } Kind;

typedef struct {
    double nearness;
    Kind kind;
    uint32_t index;
} Item;

typedef struct {
    const Camera *camera;
    const Cast *cast;
    Vec3 right, up, towards;
    double least_size; // points, so that a few animals are seen and many do not hide each other
    LIST(Item) items;
} Shot;

static Shot shot_of(const Camera *camera) {
    const Vec3 right = vec3(cos(camera->turn), sin(camera->turn), 0);
    const Vec3 towards =
        vec3(right.y * cos(camera->tilt), -right.x * cos(camera->tilt), sin(camera->tilt));
    return (Shot){camera, NULL, right, vec3_cross(towards, right), towards};
}

static double scale_at(const Shot *shot, double nearness) {
    return shot->camera->scale / fmax(1 - nearness / shot->camera->distance, 0.05);
}

static Vec3 project(const Shot *shot, Vec3 place) {
    const Rect box = shot->camera->box;
    const Vec3 offset = vec3_sub(place, shot->camera->target);
    const double nearness = vec3_dot(offset, shot->towards);
    const double scale = scale_at(shot, nearness);
    return vec3(box.x + box.width / 2 + clamp(scale * vec3_dot(offset, shot->right), -1e5, 1e5),
                box.y + box.height / 2 - clamp(scale * vec3_dot(offset, shot->up), -1e5, 1e5),
                nearness);
}

Vec3 camera_project(const Camera *camera, Vec3 place) {
    const Shot shot = shot_of(camera);
    return project(&shot, place);
}

static void offer(Shot *shot, Vec3 place, Kind kind, size_t index) {
    const Rect box = shot->camera->box;
    const Vec3 seen = project(shot, place);
    const double margin = kind == SOLID ? box.width : 20;
    if (fabs(seen.x - box.x - box.width / 2) < box.width / 2 + margin &&
        fabs(seen.y - box.y - box.height / 2) < box.height / 2 + margin &&
        seen.z < 0.7 * shot->camera->distance) {
        LIST_PUSH(shot->items, (Item){seen.z, kind, (uint32_t)index});
    }
}

static Vec3 corner_of(const Hull *hull, size_t triangle, int corner) {
    return place_of(hull->vertices.items[hull->triangles.items[triangle].at[corner]].place);
}

static void offer_hull(Shot *shot, const Hull *hull, Kind kind) {
    for (size_t i = 0; i < hull->triangles.count; i++) {
        const Vec3 sum =
            vec3_add(corner_of(hull, i, 0), vec3_add(corner_of(hull, i, 1), corner_of(hull, i, 2)));
        if (hull->vertices.items[hull->triangles.items[i].at[0]].colour.alpha > 4) {
            offer(shot, vec3_scale(sum, 1.0 / 3), kind, i);
        }
    }
}

static void offer_all(Shot *shot) {
    const Cast *cast = shot->cast;
    for (size_t i = 0; i < cast->animals.count; i++) {
        offer(shot, place_of(cast->animals.items[i].place), ANIMAL, i);
    }
    for (size_t i = 0; i < cast->bubbles.count; i++) {
        const Vec3 place = place_of(cast->bubbles.items[i].place);
        const Vec3 outward = vec3_unit(vec3_horizontal(vec3_sub(place, cast->centre)));
        if (!shot->camera->cuts_away ||
            vec3_dot(outward, vec3_unit(vec3_horizontal(shot->towards))) < 0.55) {
            offer(shot, place, BUBBLE, i);
        }
    }
    offer_hull(shot, &cast->solid, SOLID);
    if (shot->camera->shows_sheet) {
        offer_hull(shot, &cast->sheet, SHEET);
    }
}

// A dart, which is shorter when it is seen end on. In the sea, the far ones are dimmer.
static void draw_animal(cairo_t *pen, const Shot *shot, const Speck *speck) {
    const Vec3 at = project(shot, place_of(speck->place));
    const Vec3 heading = place_of(speck->heading);
    const Vec3 across_page =
        vec3(vec3_dot(heading, shot->right) + 1e-9, -vec3_dot(heading, shot->up), 0);
    const Vec3 way = vec3_unit(across_page);
    const double size =
        clamp((double)speck->size * scale_at(shot, at.z), shot->least_size, 4 * shot->least_size);
    const double length = size * fmax(vec3_length(across_page), 0.45) / 2;
    const double width = size * 0.2;
    const Stage *stage = shot->cast->stage;
    const double glint = 0.72 + 0.33 * fabs(way.x) * vec3_length(across_page); // of a flank
    pen_colour(pen, stage->show == SHOW_SEA
                        ? colour_shaded(speck->colour,
                                        glint * clamp(0.9 + 1.3 * at.z / stage->span, 0.5, 1.05))
                        : speck->colour);
    cairo_move_to(pen, at.x + length * way.x, at.y + length * way.y);
    cairo_line_to(pen, at.x - length * way.x - width * way.y,
                  at.y - length * way.y + width * way.x);
    cairo_line_to(pen, at.x - length * way.x + width * way.y,
                  at.y - length * way.y - width * way.x);
    cairo_fill(pen);
}

static void draw_bubble(cairo_t *pen, const Shot *shot, const Speck *speck) {
    const Vec3 at = project(shot, place_of(speck->place));
    pen_colour(pen, speck->colour);
    cairo_arc(pen, at.x, at.y, clamp((double)speck->size * scale_at(shot, at.z) / 2, 0.3, 20), 0,
              2 * M_PI);
    cairo_fill(pen);
}

// A solid's triangles overlap a little, or their smoothed edges would show as a net of seams.
static void draw_triangle(cairo_t *pen, const Shot *shot, const Hull *hull, size_t index,
                          bool lit) {
    const Vec3 first = corner_of(hull, index, 0);
    const Vec3 normal = vec3_unit(vec3_cross(vec3_sub(corner_of(hull, index, 1), first),
                                             vec3_sub(corner_of(hull, index, 2), first)));
    const Vec3 light =
        vec3_unit(vec3_along(vec3_along(shot->towards, shot->up, 0.9), shot->right, -0.35));
    const Colour colour = hull->vertices.items[hull->triangles.items[index].at[0]].colour;
    if (vec3_length(normal) == 0 || (lit && vec3_dot(normal, shot->towards) < -0.3)) {
        return;
    }
    pen_colour(pen, lit ? colour_shaded(colour, 0.45 + 0.65 * fmax(vec3_dot(normal, light), 0))
                        : colour);
    cairo_set_antialias(pen, lit ? CAIRO_ANTIALIAS_FAST : CAIRO_ANTIALIAS_NONE);
    for (int corner = 0; corner < 3; corner++) {
        const Vec3 at = project(shot, corner_of(hull, index, corner));
        cairo_line_to(pen, at.x, at.y);
    }
    cairo_close_path(pen);
    cairo_fill_preserve(pen);
    if (lit) {
        cairo_stroke(pen);
    }
    cairo_new_path(pen);
    cairo_set_antialias(pen, CAIRO_ANTIALIAS_DEFAULT);
}

void camera_draw(cairo_t *pen, const Camera *camera, const Cast *cast) {
    Shot shot = shot_of(camera);
    shot.cast = cast;
    shot.least_size =
        clamp(0.35 * camera->box.width / sqrt((double)cast->animals.count + 1), 1.7, 5);
    LIST_RESERVE(shot.items, 1);
    offer_all(&shot);
    qsort(shot.items.items, shot.items.count, sizeof(Item), compare_reals);
    cairo_save(pen);
    cairo_set_line_width(pen, 0.5);
    cairo_set_line_join(pen, CAIRO_LINE_JOIN_BEVEL);
    for (const Item *item = shot.items.items; item < shot.items.items + shot.items.count; item++) {
        if (item->kind == ANIMAL) {
            draw_animal(pen, &shot, &cast->animals.items[item->index]);
        } else if (item->kind == BUBBLE) {
            draw_bubble(pen, &shot, &cast->bubbles.items[item->index]);
        } else {
            draw_triangle(pen, &shot, item->kind == SOLID ? &cast->solid : &cast->sheet,
                          item->index, item->kind == SOLID);
        }
    }
    cairo_restore(pen);
    free(shot.items.items);
}
