#include "body/anatomy/anatomy.h"

#include <stdlib.h>

// In body lengths: half the width of the stiff region, the hinge's least length, and the stretch
// behind the snout where flippers are sought.
#define STIFF_REGION 0.15
#define HINGE_LENGTH 0.04
#define FIRST_FLIPPER 0.1
#define LAST_FLIPPER 0.65

enum { FEWEST_HINGE_NODES = 6 };

const char *const landmark_names[LANDMARKS] = {"snout", "flipper_tip", "tail_base", "fluke_tip",
                                               "trunk"};

static void find_links(Anatomy *anatomy) {
    const Vec3 *nodes = anatomy->surface->nodes.items;
    Edges edges = edges_of(anatomy->surface);
    FOR_EACH(const Edge, edge, edges.list) {
        anatomy->mean_edge += vec3_length(vec3_sub(nodes[edge->ends[0]], nodes[edge->ends[1]])) /
                              (double)edges.list.count;
        anatomy->is_open = anatomy->is_open || edge->face_count % 2 == 1;
        if (!is_fluke(anatomy, edge->ends[0]) && !is_fluke(anatomy, edge->ends[1])) {
            LIST_PUSH(anatomy->links, (Link){{edge->ends[0], edge->ends[1]}});
        }
    }
    edges_release(&edges);
}

// A coarse mesh needs a longer hinge, to have enough nodes in it.
static void find_hinge(Anatomy *anatomy) {
    const BodyKeys *keys = anatomy->keys;
    for (int parts = 1; anatomy->hinge.count < FEWEST_HINGE_NODES &&
                        parts * HINGE_LENGTH < keys->tail_base - keys->pivot;
         parts++) {
        anatomy->hinge.count = 0;
        for (uint32_t node = 0; node < anatomy->surface->nodes.count; node++) {
            if (!is_fluke(anatomy, node) &&
                station_of(anatomy, node) > keys->tail_base - parts * HINGE_LENGTH) {
                LIST_PUSH(anatomy->hinge, node);
            }
        }
    }
}

static bool may_be_flipper(const Anatomy *anatomy, size_t node) {
    return station_of(anatomy, node) > FIRST_FLIPPER && station_of(anatomy, node) < LAST_FLIPPER;
}

static void find_landmarks(Anatomy *anatomy) {
    const Vec3 *nodes = anatomy->surface->nodes.items;
    uint32_t *marks = anatomy->landmarks;
    double widest = -1;
    for (uint32_t node = 0; node < anatomy->surface->nodes.count; node++) {
        marks[SNOUT] = nodes[node].x > nodes[marks[SNOUT]].x ? node : marks[SNOUT];
        marks[FLUKE_TIP] = nodes[node].x < nodes[marks[FLUKE_TIP]].x ? node : marks[FLUKE_TIP];
        if (may_be_flipper(anatomy, node) && fabs(nodes[node].y) > widest) {
            widest = fabs(nodes[node].y);
            marks[FLIPPER_TIP] = node;
        }
    }
    const double span = widest - anatomy->keys->flipper_root * anatomy->keys->length;
    anatomy->flipper_span = span > 0.02 * anatomy->keys->length ? span : 0;
}

bool anatomy_find(Anatomy *anatomy, const BodyKeys *keys, const Surface *surface, Error *error) {
    *anatomy =
        (Anatomy){keys, surface, .stiffness = allocate(surface->nodes.count, sizeof(double))};
    find_links(anatomy);
    find_hinge(anatomy);
    find_landmarks(anatomy);
    return anatomy->hinge.count >= FEWEST_HINGE_NODES ||
           FAIL_INPUT(error,
                      "it has fewer than %d nodes between the pivot and the tail base, too few to "
                      "bend; subdivide it",
                      FEWEST_HINGE_NODES);
}

void anatomy_set_stiffness(Anatomy *anatomy) {
    const BodyKeys *keys = anatomy->keys;
    for (size_t node = 0; node < anatomy->surface->nodes.count; node++) {
        const double nearness =
            exp(-square((station_of(anatomy, node) - keys->pivot) / STIFF_REGION));
        anatomy->stiffness[node] =
            keys->end_stiffness + nearness * (keys->pivot_stiffness - keys->end_stiffness);
    }
}

void anatomy_release(Anatomy *anatomy) {
    free(anatomy->links.items);
    free(anatomy->stiffness);
    free(anatomy->hinge.items);
}

Network anatomy_network(const Anatomy *anatomy) {
    return (Network){anatomy->surface->nodes.items, anatomy->stiffness,
                     anatomy->surface->nodes.count, anatomy->links.items, anatomy->links.count};
}

// Each half of the body bends as a parabola from the pivot, and its sections tilt with it, as a
// beam's do. A flipper bends likewise from its root.
Vec3 profile_velocity(const Anatomy *anatomy, size_t node, const double speeds[PROFILES]) {
    const BodyKeys *keys = anatomy->keys;
    const Vec3 place = anatomy->surface->nodes.items[node];
    const double behind = station_of(anatomy, node) - keys->pivot;
    const double curvature = behind < 0 ? speeds[OF_HEAD] / square(keys->pivot)
                                        : speeds[OF_TAIL] / square(keys->tail_base - keys->pivot);
    Vec3 velocity =
        vec3(2 * curvature * behind * place.z / keys->length, 0, curvature * square(behind));
    const double beyond_root = fabs(place.y) - keys->flipper_root * keys->length;
    if (anatomy->flipper_span > 0 && beyond_root > 0 && may_be_flipper(anatomy, node)) {
        velocity.z -= speeds[OF_FLIPPERS] * square(beyond_root / anatomy->flipper_span);
    }
    return is_fluke(anatomy, node) ? vec3(0, 0, 0) : velocity;
}
