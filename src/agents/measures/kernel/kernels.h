// The inner loops of the measures.
#pragma once

#include "agents/neighbours/chart.h"

// Which fish lie close to those just after them, compiled once for each instruction set.
enum { LINKS_AHEAD = 8 };

// Sets bit k of links[i] only if fish i + k + 1 is surely within `distance` of fish i. Bits for
// fish past the last mean nothing. `links` is padded like the fish.
typedef void FindLinks(const Chart *chart, double distance, uint8_t *links);

FindLinks find_links_portable, find_links_avx2, find_links_avx512;

// The sums behind a species' measures of motion, compiled once for each instruction set. They are
// in fixed point, so all give the same bits.
enum {
    SUM_SPEED,
    SUM_ALARM,
    SUM_DISTANCE,
    SUM_HEADING,
    SUM_SPIN = SUM_HEADING + AXES,
    MOTION_SUMS = SUM_SPIN + AXES
};

typedef struct {
    const FishArray *fish;
    Vec3 tick;
    uint32_t centre[AXES];
    double per_speed, per_distance; // bring each within 1
} MotionJob;

// Adds to `sums`.
typedef void SumMotion(const MotionJob *job, Span span, int64_t sums[MOTION_SUMS]);

SumMotion sum_motion_portable, sum_motion_avx2, sum_motion_avx512;

enum { CHUNK = 64 };

// The unit vectors along which up to CHUNK fish swim, in fixed point.
typedef void FindHeadings(const FishArray *fish, Span span, int32_t headings[AXES][CHUNK]);

FindHeadings find_headings_portable, find_headings_avx2, find_headings_avx512;

// The sum of the roots of those squares that are finite, each as a share of `limit`.
typedef int64_t SumRoots(const float *squares, Span span, double limit);

SumRoots sum_roots_portable, sum_roots_avx2, sum_roots_avx512;
