// A bounding-volume hierarchy: finds those of many boxes that overlap another, whatever their
// sizes.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/maths/vec3.h"
#include "base/memory.h"

typedef struct {
    Vec3 low, high;
} Bounds;

typedef struct {
    Bounds bounds;
    uint32_t leaves; // boxes under this node; if it is 1, `item` is that box's number
    uint32_t item;
} BoxNode;

// The nodes in depth-first order. Free its `items`.
typedef LIST(BoxNode) BoxTree;
typedef LIST(uint32_t) BoxNumbers;

BoxTree box_tree_new(const Bounds *boxes, size_t count);

// Replaces `found` by the numbers of the boxes that overlap `bounds`. Any two boxes come in the
// same order in every answer that holds both.
void box_tree_find(const BoxTree *tree, Bounds bounds, BoxNumbers *found);

static inline Bounds bounds_of_point(Vec3 place) {
    return (Bounds){place, place};
}

static inline Bounds bounds_joined(Bounds a, Bounds b) {
    for (int axis = 0; axis < AXES; axis++) {
        a.low.at[axis] = b.low.at[axis] < a.low.at[axis] ? b.low.at[axis] : a.low.at[axis];
        a.high.at[axis] = b.high.at[axis] > a.high.at[axis] ? b.high.at[axis] : a.high.at[axis];
    }
    return a;
}

static inline Bounds bounds_of_points(const Vec3 *points, size_t count) {
    Bounds bounds = bounds_of_point(points[0]);
    for (size_t i = 1; i < count; i++) {
        bounds = bounds_joined(bounds, bounds_of_point(points[i]));
    }
    return bounds;
}

static inline Bounds bounds_grown(Bounds bounds, double margin) {
    const Vec3 all_round = vec3(margin, margin, margin);
    return (Bounds){vec3_sub(bounds.low, all_round), vec3_add(bounds.high, all_round)};
}

static inline bool bounds_overlap(const Bounds *a, const Bounds *b) {
    bool overlap = true;
    for (int axis = 0; axis < AXES; axis++) {
        overlap &= a->low.at[axis] <= b->high.at[axis];
        overlap &= b->low.at[axis] <= a->high.at[axis];
    }
    return overlap;
}

static inline bool bounds_within(const Bounds *bounds, Vec3 place, double range) {
    double squared = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const double below = bounds->low.at[axis] - place.at[axis];
        const double above = place.at[axis] - bounds->high.at[axis];
        const double gap = below > above ? below : above;
        squared += gap > 0 ? gap * gap : 0;
    }
    return squared <= range * range;
}
