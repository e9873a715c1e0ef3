// The sums behind a species' measures of motion, compiled once for each instruction set. They are
// in fixed point, so all give the same bits.
#include "agents/measures/kernel/kernels.h"

#include "base/instruction_set.h"
#include "base/maths/fixed.h"

// Zero stays zero.
static inline double inverse_of(double length) {
    return 1 / (length + (length == 0));
}

static void find_terms(const MotionJob *job, size_t first, size_t count, double terms[][CHUNK]) {
    const FishArray fish = *job->fish;
#pragma omp simd
    for (size_t k = 0; k < count; k++) {
        const size_t i = first + k;
        const double x = (int32_t)(fish.position[X][i] - job->centre[X]) * job->tick.x;
        const double y = (int32_t)(fish.position[Y][i] - job->centre[Y]) * job->tick.y;
        const double z = (int32_t)(fish.position[Z][i] - job->centre[Z]) * job->tick.z;
        const double u = (double)fish.velocity[X][i];
        const double v = (double)fish.velocity[Y][i];
        const double w = (double)fish.velocity[Z][i];
        const double distance = sqrt(x * x + y * y + z * z);
        const double speed = sqrt(u * u + v * v + w * w);
        const double outward = inverse_of(distance);
        const double onward = inverse_of(speed);
        const double share = speed * job->per_speed;
        terms[SUM_SPEED][k] = share < 1 ? share : 1;
        terms[SUM_ALARM][k] = (double)fish.alarm[i];
        terms[SUM_DISTANCE][k] = distance * job->per_distance;
        terms[SUM_HEADING + X][k] = u * onward;
        terms[SUM_HEADING + Y][k] = v * onward;
        terms[SUM_HEADING + Z][k] = w * onward;
        terms[SUM_SPIN + X][k] = y * outward * (w * onward) - z * outward * (v * onward);
        terms[SUM_SPIN + Y][k] = z * outward * (u * onward) - x * outward * (w * onward);
        terms[SUM_SPIN + Z][k] = x * outward * (v * onward) - y * outward * (u * onward);
    }
}

void THIS_KERNEL(sum_motion)(const MotionJob *job, Span span, int64_t sums[MOTION_SUMS]) {
    for (size_t first = span.first; first < span.end; first += CHUNK) {
        const size_t count = span.end - first < CHUNK ? span.end - first : CHUNK;
        double terms[MOTION_SUMS][CHUNK];
        find_terms(job, first, count, terms);
        for (int term = 0; term < MOTION_SUMS; term++) {
            int64_t sum = 0;
            for (size_t k = 0; k < count; k++) {
                sum += to_fixed(terms[term][k]);
            }
            sums[term] += sum;
        }
    }
}

void THIS_KERNEL(find_headings)(const FishArray *fish, Span span, int32_t headings[AXES][CHUNK]) {
    float *const *velocity = fish->velocity;
#pragma omp simd
    for (size_t i = span.first; i < span.end; i++) {
        const double u = (double)velocity[X][i];
        const double v = (double)velocity[Y][i];
        const double w = (double)velocity[Z][i];
        const double onward = inverse_of(sqrt(u * u + v * v + w * w));
        headings[X][i - span.first] = to_short_fixed(u * onward);
        headings[Y][i - span.first] = to_short_fixed(v * onward);
        headings[Z][i - span.first] = to_short_fixed(w * onward);
    }
}

int64_t THIS_KERNEL(sum_roots)(const float *squares, Span span, double limit) {
    int64_t sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = span.first; i < span.end; i++) {
        sum += to_short_fixed((double)sqrtf(squares[i] < INFINITY ? squares[i] : 0) / limit);
    }
    return sum;
}
