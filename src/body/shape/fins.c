// The flukes and the flippers: blades with an upper and a lower skin that meet at their edges.
#include "body/shape/loft.h"

#include <stdlib.h>

// A blade's greatest thickness over its chord.
#define FLUKE_THICKNESS 0.19
#define FLIPPER_THICKNESS 0.22

enum { UPPER, LOWER, SKINS };

// A cut through a blade, from its leading edge to its trailing edge.
typedef struct {
    uint32_t fronts[SKINS]; // one node, except where the flukes open into the trunk
    Vec3 rear, up;
    double thickness; // over the chord
    bool staggered;
} Rib;

typedef struct {
    Path skins[SKINS];
} Cut;

// Half the thickness of a streamlined section, over its greatest, at a share of the chord.
static double foil(double share) {
    return 1.3 * sqrt(share) * (1 - share);
}

static Cut add_rib(const Loft *loft, Rib rib) {
    Surface *surface = loft->surface;
    const Vec3 opening =
        vec3_sub(surface->nodes.items[rib.fronts[UPPER]], surface->nodes.items[rib.fronts[LOWER]]);
    const Vec3 front = vec3_along(surface->nodes.items[rib.fronts[LOWER]], opening, 0.5);
    const Vec3 chord = vec3_sub(rib.rear, front);
    Curve curve;
    for (int i = 0; i <= CURVE_SAMPLES; i++) {
        const double share = square((double)i / CURVE_SAMPLES);
        const double height = hypot(rib.thickness * vec3_length(chord) * foil(share),
                                    vec3_length(opening) / 2 * (1 - share));
        curve.points[i] = vec3(share * vec3_length(chord), height, 0);
    }
    const size_t segments = (size_t)fmax(round(curve_measure(&curve) / loft->spacing), 2);
    const uint32_t rear = surface_add_node(surface, rib.rear);
    Cut cut = {0};
    for (int skin = 0; skin < SKINS; skin++) {
        LIST_PUSH(cut.skins[skin], rib.fronts[skin]);
        for (size_t i = 1; i < segments; i++) {
            const Vec3 point = curve_at(&curve, row_share(i, segments, rib.staggered));
            LIST_PUSH(
                cut.skins[skin],
                surface_add_node(surface, vec3_along(vec3_along(front, vec3_unit(chord), point.x),
                                                     rib.up, skin == UPPER ? point.y : -point.y)));
        }
        LIST_PUSH(cut.skins[skin], rear);
    }
    return cut;
}

static void release_cut(Cut *cut) {
    free(cut->skins[UPPER].items);
    free(cut->skins[LOWER].items);
}

// Fills the strip of the blade between `last` and `next`, which then replaces `last`.
static void extend(const Loft *loft, Cut *last, Cut next) {
    for (int skin = 0; skin < SKINS; skin++) {
        loft_stitch(loft, &last->skins[skin], &next.skins[skin]);
    }
    release_cut(last);
    *last = next;
}

static void end_in_tip(const Loft *loft, Cut *last, Vec3 place) {
    const uint32_t node = surface_add_node(loft->surface, place);
    Cut tip = {0};
    LIST_PUSH(tip.skins[UPPER], node);
    LIST_PUSH(tip.skins[LOWER], node);
    extend(loft, last, tip);
    release_cut(last);
}

// Ribs fan out from the midline: first from the nodes of the trunk's last ring, then from the
// leading edge.
void add_fluke(const Loft *loft, const Path *last_ring) {
    const Proportions *whale = loft->whale;
    const size_t opened = last_ring->count / 2;
    const Vec3 shoulder = loft->surface->nodes.items[last_ring->items[opened]];
    Curve front;
    Curve rear;
    for (int i = 0; i <= CURVE_SAMPLES; i++) {
        const double share = (double)i / CURVE_SAMPLES;
        const double y = shoulder.y + share * (whale->fluke_span - shoulder.y);
        front.points[i] =
            vec3(table_at(whale->fluke, BLADE_FRONT, y / whale->fluke_span), y, shoulder.z);
        rear.points[i] =
            vec3(table_at(whale->fluke, BLADE_REAR, share), share * whale->fluke_span, shoulder.z);
    }
    curve_measure(&front);
    const size_t ribs =
        (size_t)fmax(round(curve_measure(&rear) / (ROW_PITCH * loft->spacing)), (double)opened + 2);
    Cut last = {0};
    for (size_t i = 0; i < ribs; i++) {
        Rib rib = {.rear = curve_at(&rear, (double)i / (double)ribs),
                   .up = vec3(0, 0, 1),
                   .thickness = FLUKE_THICKNESS,
                   .staggered = i % 2};
        rib.fronts[UPPER] =
            i <= opened
                ? last_ring->items[i]
                : surface_add_node(loft->surface, curve_at(&front, (double)(i - opened) /
                                                                       (double)(ribs - opened)));
        rib.fronts[LOWER] = i <= opened ? last_ring->items[2 * opened - i] : rib.fronts[UPPER];
        if (i == 0) {
            last = add_rib(loft, rib);
        } else {
            extend(loft, &last, add_rib(loft, rib));
        }
    }
    end_in_tip(loft, &last, rear.points[CURVE_SAMPLES]);
}

// Where a flipper meets the trunk.
typedef struct {
    Vec3 front, rear, out, up;
} Root;

// Marks the nodes under the root, and at least a line of them from its front to its rear.
static bool *nodes_under(const Loft *loft, Root root) {
    const Surface *surface = loft->surface;
    const Vec3 chord = vec3_sub(root.rear, root.front);
    bool *under = allocate(surface->nodes.count, sizeof *under);
    const int steps = (int)(3 * vec3_length(chord) / loft->spacing) + 1;
    for (int step = 0; step <= steps; step++) {
        const double share = (double)step / steps;
        const double radius =
            FLIPPER_THICKNESS * vec3_length(chord) * foil(share) + 0.4 * loft->spacing;
        const Vec3 place = vec3_along(root.front, chord, share);
        size_t nearest = 0;
        double least = HUGE_VAL;
        for (size_t i = 0; i < surface->nodes.count; i++) {
            const Vec3 offset = vec3_sub(surface->nodes.items[i], place);
            const double squared = vec3_dot(offset, offset);
            under[i] |= fabs(offset.x) < loft->spacing / 2 && squared < square(radius);
            nearest = squared < least ? i : nearest;
            least = squared < least ? squared : least;
        }
        under[nearest] = true;
    }
    return under;
}

// Removes every triangle that touches a marked node. Returns, by node, the next one round the hole.
static uint32_t *cut_hole(Surface *surface, const bool *under) {
    uint32_t *next = allocate(surface->nodes.count, sizeof *next);
    IndexMap rim = {0};
    size_t kept = 0;
    for (size_t face = 0; face < surface->triangles.count; face++) {
        const Triangle triangle = surface->triangles.items[face];
        if (!under[triangle.at[0]] && !under[triangle.at[1]] && !under[triangle.at[2]]) {
            surface->triangles.items[kept++] = triangle;
            continue;
        }
        for (int side = 0; side < 3; side++) {
            index_map_add(&rim, (uint64_t)triangle.at[side] << 32 | triangle.at[(side + 1) % 3]);
        }
    }
    surface->triangles.count = kept;
    for (size_t i = 0; i < rim.keys.count; i++) {
        const uint64_t key = rim.keys.items[i];
        if (index_map_find(&rim, key << 32 | key >> 32) == INDEX_ABSENT) {
            next[key >> 32] = (uint32_t)key;
        }
    }
    index_map_release(&rim);
    return next;
}

// `next` is 0 for a node that is not on the rim; node 0 is the snout, which never is.
static uint32_t nearest_on_rim(const Surface *surface, const uint32_t *next, Vec3 place) {
    uint32_t nearest = 0;
    for (uint32_t i = 0; i < surface->nodes.count; i++) {
        if (next[i] && vec3_length(vec3_sub(surface->nodes.items[i], place)) <
                           vec3_length(vec3_sub(surface->nodes.items[nearest], place))) {
            nearest = i;
        }
    }
    return nearest;
}

static Cut open_trunk(const Loft *loft, Root root) {
    Surface *surface = loft->surface;
    surface_orient(surface);
    SCOPED bool *under = nodes_under(loft, root);
    SCOPED uint32_t *next = cut_hole(surface, under);
    const Vec3 reach = vec3(loft->spacing, 0, 0);
    const uint32_t ends[] = {nearest_on_rim(surface, next, vec3_sub(root.front, reach)),
                             nearest_on_rim(surface, next, vec3_add(root.rear, reach))};
    Path halves[2] = {0};
    double heights[2] = {0};
    for (int half = 0; half < 2; half++) {
        for (uint32_t node = ends[half];
             halves[half].count == 0 || halves[half].items[halves[half].count - 1] != ends[!half];
             node = next[node]) {
            LIST_PUSH(halves[half], node);
            heights[half] += vec3_dot(vec3_sub(surface->nodes.items[node], root.front), root.up);
        }
    }
    for (size_t i = 0, j = halves[1].count - 1; i < j; i++, j--) {
        const uint32_t held = halves[1].items[i];
        halves[1].items[i] = halves[1].items[j];
        halves[1].items[j] = held;
    }
    const int upper = heights[1] > heights[0];
    return (Cut){{halves[upper], halves[!upper]}};
}

static Vec3 flipper_edge(const Proportions *whale, Root root, int edge, double share) {
    Vec3 place = vec3_along(edge == BLADE_FRONT ? root.front : root.rear, root.out,
                            share * whale->flipper_span);
    place = vec3_along(place, vec3_sub(root.front, root.rear), edge == BLADE_REAR ? share : 0);
    place.x = table_at(whale->flipper, edge, share);
    return place;
}

void add_flipper(const Loft *loft) {
    const Proportions *whale = loft->whale;
    const double droop = whale->flipper_droop;
    const Root root = {trunk_point(whale, whale->flipper[0][BLADE_FRONT], M_PI / 2 + droop),
                       trunk_point(whale, whale->flipper[0][BLADE_REAR], M_PI / 2 + droop),
                       vec3(0, cos(droop), -sin(droop)), vec3(0, sin(droop), cos(droop))};
    Cut last = open_trunk(loft, root);
    const int ribs = (int)fmax(round(whale->flipper_span / (0.8 * loft->spacing)), 3);
    for (int i = 1; i < ribs; i++) {
        const double share = (i - 0.3) / (ribs - 0.3);
        const uint32_t front =
            surface_add_node(loft->surface, flipper_edge(whale, root, BLADE_FRONT, share));
        const double thickness = FLIPPER_THICKNESS * (1 - 0.4 * fmin(2 * share, 1));
        extend(loft, &last,
               add_rib(loft, (Rib){{front, front},
                                   flipper_edge(whale, root, BLADE_REAR, share),
                                   root.up,
                                   thickness,
                                   i % 2}));
    }
    end_in_tip(loft, &last, flipper_edge(whale, root, BLADE_FRONT, 1));
}
