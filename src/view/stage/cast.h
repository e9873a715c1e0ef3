// A scene as things to draw: specks and triangles, with their colours. Pictures and the browser
// both draw this, so they cannot disagree.
#pragma once

#include "view/stage/stage.h"

// These two go to the browser as they are.
typedef struct {
    float place[AXES];
    float heading[AXES]; // a unit vector, or zero for a round speck
    float size;          // m
    Colour colour;
    uint32_t name; // the same in every scene
} Speck;

typedef struct {
    float place[AXES];
    Colour colour;
} Vertex;

typedef struct {
    LIST(Vertex) vertices;
    LIST(Triangle) triangles;
} Hull;

typedef struct {
    const Stage *stage;
    const Scene *scene;
    Vec3 centre; // places are the periodic images nearest to it
    LIST(Speck) animals, bubbles;
    Hull solid;   // whales, bodies and obstacles
    Hull sheet;   // densities, which are unlit and may be translucent
    size_t total; // animals before thinning
} Cast;

// It borrows both.
Cast cast_new(const Stage *stage, const Scene *scene);
void cast_release(Cast *cast);

#define ESCAPIST_COLOUR RGB(0xE8590C)
#define BLOWER_COLOUR RGB(0xE0935A)
#define HERDER_COLOUR RGB(0x8D9BAA)
#define OBSTACLE_COLOUR RGB(0xB0A89C)

static inline Ramp density_ramp(int number) {
    return number == 0 ? RAMP_DEEP : RAMP_FIRE;
}

// Thin prey lets the water show through.
static inline Colour layer_colour(double share) {
    return colour_faded(ramp_colour(RAMP_ALARM, share), 2.5 * share);
}

static inline Vec3 place_of(const float place[AXES]) {
    return vec3((double)place[X], (double)place[Y], (double)place[Z]);
}

static inline Vec3 cast_nearest(const Cast *cast, Vec3 place) {
    return vec3_add(cast->centre, ocean_offset(&cast->stage->ocean, cast->centre, place));
}

// For those that fill it:
void hull_add_vertex(Hull *hull, Vec3 place, Colour colour);

// Joins the last nx by ny vertices, which were added row by row.
void hull_join_grid(Hull *hull, size_t nx, size_t ny);

void cast_add_whales(Cast *cast);
void cast_add_body(Cast *cast);
void cast_add_obstacles(Cast *cast);
