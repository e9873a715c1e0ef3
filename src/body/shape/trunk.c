// The body from the snout to the flukes, as half rings from the back to the belly.
#include "body/shape/loft.h"

#include <stdlib.h>

#define FIN_HALF_WIDTH 0.011

typedef struct {
    double x, depth, width, middle, taper, fin;
} CrossSection;

static CrossSection section_at(const Proportions *whale, double x) {
    return (CrossSection){x,
                          table_at(whale->trunk, TRUNK_DEPTH, x),
                          table_at(whale->trunk, TRUNK_WIDTH, x),
                          table_at(whale->trunk, TRUNK_MIDDLE, x),
                          table_at(whale->trunk, TRUNK_TAPER, x),
                          table_at(whale->trunk, TRUNK_FIN, x)};
}

static Vec3 point_on(CrossSection section, double angle) {
    const double up = cos(angle);
    const double widest = 1 + 0.42 * square(section.taper);
    const double y =
        angle < M_PI ? section.width / 2 * sin(angle) * (1 - section.taper * up) / widest : 0;
    const double fin = up > 0 ? section.fin * exp(-square(y / FIN_HALF_WIDTH)) : 0;
    return vec3(section.x, y, section.middle + section.depth / 2 * up + fin);
}

Vec3 trunk_point(const Proportions *whale, double x, double angle) {
    return point_on(section_at(whale, x), angle);
}

static Path add_ring(const Loft *loft, double x, bool staggered, bool is_last) {
    const CrossSection section = section_at(loft->whale, x);
    Curve curve;
    for (int i = 0; i <= CURVE_SAMPLES; i++) {
        curve.points[i] = point_on(section, i < CURVE_SAMPLES ? M_PI * i / CURVE_SAMPLES : M_PI);
    }
    const double fit = curve_measure(&curve) / loft->spacing;
    const size_t segments = (size_t)(is_last ? 2 * fmax(round(fit / 2), 1) : fmax(round(fit), 3));
    Path ring = {0};
    for (size_t i = 0; i <= segments; i++) {
        LIST_PUSH(ring, surface_add_node(
                            loft->surface,
                            curve_at(&curve, row_share(i, segments, staggered && !is_last))));
    }
    return ring;
}

// Rings are evenly spaced along the skin, so they crowd in x at the snout.
static double measure_profile(const Proportions *whale, Curve *profile) {
    for (int i = 0; i <= CURVE_SAMPLES; i++) {
        const CrossSection section =
            section_at(whale, table_end(whale->trunk) * square((double)i / CURVE_SAMPLES));
        profile->points[i] = vec3(section.x, (section.depth + section.width) / 4, 0);
    }
    return curve_measure(profile);
}

Path add_trunk(const Loft *loft) {
    Curve profile;
    const int rings =
        (int)round(measure_profile(loft->whale, &profile) / (ROW_PITCH * loft->spacing));
    Path last = {0};
    LIST_PUSH(last, surface_add_node(loft->surface, trunk_point(loft->whale, 0, 0)));
    for (int i = 1; i <= rings; i++) {
        const Path ring =
            add_ring(loft, curve_at(&profile, (double)i / rings).x, i % 2, i == rings);
        loft_stitch(loft, &last, &ring);
        free(last.items);
        last = ring;
    }
    return last;
}
