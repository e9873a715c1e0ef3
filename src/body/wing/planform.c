#include "body/wing/planform.h"

#include <stdlib.h>

// As shares of the wing's length: the least half span and the shortest chord. They keep the
// equations regular for a tail that is a mere edge from above, or that has a gap in it.
#define NARROWEST 1e-3
#define SHORTEST 1e-4

double strip_place(double border, int strips) {
    return sin(M_PI / 2 * border / strips);
}

// The triangles that reach behind the base, and the bounds of their parts that do.
typedef struct {
    const Vec3 *nodes;
    double base;
    LIST(Triangle) triangles;
    double left, right, end;
} Tail;

static void widen(Tail *tail, Vec3 place) {
    tail->left = fmax(tail->left, place.y);
    tail->right = fmin(tail->right, place.y);
    tail->end = fmax(tail->end, tail->base - place.x);
}

static Tail tail_of(const Surface *surface, double base) {
    Tail tail = {surface->nodes.items, base, .left = -HUGE_VAL, .right = HUGE_VAL};
    for (size_t i = 0; i < surface->triangles.count; i++) {
        const Triangle triangle = surface->triangles.items[i];
        bool reaches = false;
        for (int corner = 0; corner < 3; corner++) {
            if (tail.nodes[triangle.at[corner]].x < base) {
                widen(&tail, tail.nodes[triangle.at[corner]]);
                reaches = true;
            }
        }
        PlaneCut cut;
        if (triangle_cut(tail.nodes, triangle, X, base, &cut)) {
            widen(&tail, cut.from);
            widen(&tail, cut.to);
        }
        if (reaches) {
            LIST_PUSH(tail.triangles, triangle);
        }
    }
    return tail;
}

static Chord chord_at(const Tail *tail, double y) {
    Chord chord = {y, tail->end, 0};
    for (size_t i = 0; i < tail->triangles.count; i++) {
        PlaneCut cut;
        if (triangle_cut(tail->nodes, tail->triangles.items[i], Y, y, &cut)) {
            chord.front = fmin(chord.front, fmax(tail->base - fmax(cut.from.x, cut.to.x), 0));
            chord.back = fmax(chord.back, tail->base - fmin(cut.from.x, cut.to.x));
        }
    }
    chord.back = fmax(chord.back, chord.front + SHORTEST * tail->end);
    return chord;
}

Planform planform_behind(const Surface *surface, double base, int strips) {
    Tail tail = tail_of(surface, base);
    Planform planform = {strips, .midline = (tail.left + tail.right) / 2};
    const double reach = (tail.left - tail.right) / 2;
    for (int border = 0; border <= strips; border++) {
        const double place = strip_place(border, strips);
        const double y = reach * fmin(place, 1 - 1e-6); // a plane at the very tip would miss it
        const Chord left = chord_at(&tail, planform.midline + y);
        const Chord right = chord_at(&tail, planform.midline - y);
        planform.borders[border] =
            (Chord){place * fmax(reach, NARROWEST * tail.end), (left.front + right.front) / 2,
                    (left.back + right.back) / 2};
    }
    free(tail.triangles.items);
    return planform;
}

Chord strip_middle(const Planform *planform, int strip) {
    const Chord inner = planform->borders[strip];
    const Chord outer = planform->borders[strip + 1];
    const double y = half_span(planform) * strip_place(strip + 0.5, planform->strips);
    const double share = (y - inner.y) / (outer.y - inner.y);
    return (Chord){y, inner.front + share * (outer.front - inner.front),
                   inner.back + share * (outer.back - inner.back)};
}

double strip_width(const Planform *planform, int strip) {
    return planform->borders[strip + 1].y - planform->borders[strip].y;
}
