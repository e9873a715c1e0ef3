#include "agents/schools/school.h"

#include "base/maths/fixed.h"

// A box's claim to start the school, which is its count. When a school is being followed, the claim
// falls to nothing at the corners of its last bounds, so that a dense splinter does not take over.
static int64_t claim_of(const DensityGrid *density, const Box *box, const School *previous) {
    if (!previous) {
        return box->count;
    }
    const Vec3 offset =
        ocean_offset(&density->grid.ocean, previous->centre, box_centre(density, box));
    const double range = hypot(previous->width, previous->height) / 2 + cbrt(density->box_volume);
    return (int64_t)ceil((double)box->count * square(fmax(1 - vec3_length(offset) / range, 0)));
}

// NULL on all ranks but the one that holds the box. The lowest key wins a tie.
static const Box *find_seed(const DensityGrid *density, int64_t least_count,
                            const School *previous) {
    const Box *best = NULL;
    int64_t best_claim = 0;
    FOR_EACH(const Box, box, density->boxes.list) {
        const int64_t claim = box->count >= least_count ? claim_of(density, box, previous) : 0;
        if (claim > best_claim ||
            (best && claim == best_claim && box_key(box->cell) < box_key(best->cell))) {
            best = box;
            best_claim = claim;
        }
    }
    const Team *team = density->agents->team;
    const bool leads = team_reduce_one(team, REDUCE_MAX, best_claim) == best_claim && best;
    const int64_t key = leads ? (int64_t)box_key(best->cell) : INT64_MAX;
    return team_reduce_one(team, REDUCE_MIN, key) == key && leads ? best : NULL;
}

// The school on one axis, in ticks that run on past a periodic face.
typedef struct {
    double low, high, mean;
} Extent;

static Extent extent_on(const DensityGrid *density, int axis, int64_t count) {
    const Team *team = density->agents->team;
    const Box *boxes = density->boxes.list.items;
    const int64_t lap = INT64_C(1) << 32;
    int64_t ends[2] = {INT64_MIN, INT64_MIN}; // minus the lowest tick, and the highest
    for (size_t i = 0; i < density->boxes.list.count; i++) {
        const int64_t low = boxes[i].lowest[axis] + boxes[i].laps[axis] * lap;
        const int64_t high = boxes[i].highest[axis] + boxes[i].laps[axis] * lap;
        ends[0] = boxes[i].in_school && -low > ends[0] ? -low : ends[0];
        ends[1] = boxes[i].in_school && high > ends[1] ? high : ends[1];
    }
    team_reduce(team, REDUCE_MAX, ends, 2);
    Extent extent = {.low = -(double)ends[0], .high = (double)ends[1]};
    const double span = fmax(extent.high - extent.low, 1);
    int64_t sum = 0;
    for (size_t i = 0; i < density->boxes.list.count; i++) {
        if (boxes[i].in_school) {
            const double mean = (double)boxes[i].ticks[axis] / (double)boxes[i].count +
                                (double)(boxes[i].laps[axis] * lap);
            sum += boxes[i].count * to_fixed((mean - extent.low) / span);
        }
    }
    extent.mean = extent.low + span * fixed_mean(team_reduce_one(team, REDUCE_SUM, sum), count);
    return extent;
}

static void measure_shape(const DensityGrid *density, School *school) {
    const Grid *grid = &density->grid;
    Vec3 size = {0};
    for (int axis = 0; axis < grid->ocean.dimensions; axis++) {
        const Extent extent = extent_on(density, axis, school->count);
        school->centre.at[axis] = grid_to_metres(grid, axis, extent.mean);
        size.at[axis] = (extent.high - extent.low) * grid->tick.at[axis];
    }
    school->centre = ocean_confine(&grid->ocean, school->centre);
    school->width = fmax(size.x, size.y);
    school->height = size.z;
}

// For the rotation, each fish is taken to be at the centre of its box. So a school of one box
// has none.
static void measure_order(const DensityGrid *density, School *school) {
    enum { PAIRS, HEADING, SPIN = HEADING + AXES, SUMS = SPIN + AXES };
    int64_t sums[SUMS] = {0};
    FOR_EACH(const Box, box, density->boxes.list) {
        if (!box->in_school) {
            continue;
        }
        const Vec3 offset =
            ocean_offset(&density->grid.ocean, school->centre, box_centre(density, box));
        const Vec3 outward = box->count < school->count ? vec3_unit(offset) : vec3(0, 0, 0);
        Vec3 headings;
        for (int axis = 0; axis < AXES; axis++) {
            sums[HEADING + axis] += box->heading[axis];
            headings.at[axis] = (double)box->heading[axis] / FIXED_ONE;
        }
        fixed_add(sums + SPIN, vec3_cross(outward, headings));
        sums[PAIRS] += box->count * (box->count - 1);
    }
    team_reduce(density->agents->team, REDUCE_SUM, sums, SUMS);
    school->density = (double)sums[PAIRS] / (double)school->count / density->box_volume;
    school->polarisation = fixed_mean_length(sums + HEADING, school->count);
    school->rotation = fixed_mean_length(sums + SPIN, school->count);
}

School school_find(DensityGrid *density, Threshold threshold, const School *previous) {
    const double least = fmin(ceil(threshold.density * density->box_volume), 0x1p62);
    const Box *seed = find_seed(density, (int64_t)least, previous);
    const int64_t at_seed =
        team_reduce_one(density->agents->team, REDUCE_MAX, seed ? seed->count : 0);
    flood(density, seed, (int64_t)fmax(least, ceil(threshold.share * (double)at_seed)));
    School school = {.count = school_count_where(density, NULL, NULL)};
    if (school.count > 0) {
        measure_shape(density, &school);
        measure_order(density, &school);
    }
    return school;
}

int64_t school_count_where(const DensityGrid *density,
                           bool (*test)(const void *context, Vec3 place), const void *context) {
    const Box *boxes = density->boxes.list.items;
    int64_t count = 0;
#pragma omp parallel for reduction(+ : count) schedule(dynamic, 64) if (test)
    for (size_t i = 0; i < density->boxes.list.count; i++) {
        if (boxes[i].in_school && (!test || test(context, box_centre(density, &boxes[i])))) {
            count += boxes[i].count;
        }
    }
    return team_reduce_one(density->agents->team, REDUCE_SUM, count);
}
