// Lofting: covers a series of curves with triangles whose sides are about `spacing` long. The trunk
// and the fins are made so.
#pragma once

#include "body/mesh/surface.h"
#include "body/shape/proportions.h"

// Rows of equilateral triangles are this far apart, in sides.
#define ROW_PITCH 0.866

// One side of a whale, under construction.
typedef struct {
    Surface *surface;
    const Proportions *whale;
    double spacing;
} Loft;

// Nodes in order along a curve. Free its `items`.
typedef LIST(uint32_t) Path;

enum { CURVE_SAMPLES = 192 };

// Fill `points`, call curve_measure, and then walk it by length.
typedef struct {
    Vec3 points[CURVE_SAMPLES + 1];
    double lengths[CURVE_SAMPLES + 1];
} Curve;

double curve_measure(Curve *curve);
Vec3 curve_at(const Curve *curve, double share);

// Where node `index` of a row of `segments` lies, as a share of its length. Staggered rows make
// their neighbours' triangles nearly equilateral.
double row_share(size_t index, size_t segments, bool staggered);

// Fills the strip between two paths that run the same way. Either may be a single node.
void loft_stitch(const Loft *loft, const Path *a, const Path *b);

// `angle` runs from 0 on the back to pi on the belly.
Vec3 trunk_point(const Proportions *whale, double x, double angle);

// Returns the last ring, which has a node on the whale's side and is symmetric about it.
Path add_trunk(const Loft *loft);

// Closes the trunk's last ring with one lobe of the flukes.
void add_fluke(const Loft *loft, const Path *last_ring);

// Cuts a hole in the trunk, and grows a flipper from it.
void add_flipper(const Loft *loft);

// The surface must be oriented.
void surface_polish(Surface *surface);
