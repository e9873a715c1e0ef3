// Where a species is and how it moves, as a whole.
#include "agents/measures/table.h"

#include "agents/measures/kernel/kernels.h"
#include "base/maths/fixed.h"

// A coordinate is split into a bin and a remainder, whose sums cannot overflow.
enum { REMAINDER_BITS = 24, BINS = 1 << (32 - REMAINDER_BITS) };

// Each bin counts at its image nearest to the circular mean, so a school that straddles a face has
// its centre inside itself.
static double mean_of_bins(const int64_t *counts, const int64_t *remainders) {
    double east = 0;
    double north = 0;
    for (int bin = 0; bin < BINS; bin++) {
        east += (double)counts[bin] * cos(2 * M_PI * bin / BINS);
        north += (double)counts[bin] * sin(2 * M_PI * bin / BINS);
    }
    const double middle = atan2(north, east) / (2 * M_PI) * BINS;
    double sum = 0;
    double count = 0;
    for (int bin = 0; bin < BINS; bin++) {
        const double image = bin - BINS * rint((bin - middle) / BINS);
        sum += ldexp(image, REMAINDER_BITS) * (double)counts[bin] + (double)remainders[bin];
        count += (double)counts[bin];
    }
    return sum / fmax(count, 1);
}

static double periodic_mean(const Team *team, const uint32_t *ticks, size_t count) {
    int64_t sums[2 * BINS] = {0}; // the counts, then the remainders
#pragma omp parallel for reduction(+ : sums) if (worth_threads(count))
    for (size_t i = 0; i < count; i++) {
        const uint32_t bin = ticks[i] >> REMAINDER_BITS;
        sums[bin]++;
        sums[BINS + bin] += ticks[i] - (bin << REMAINDER_BITS);
    }
    team_reduce(team, REDUCE_SUM, sums, COUNT_OF(sums));
    return mean_of_bins(sums, sums + BINS);
}

static double plain_mean(const Team *team, const uint32_t *ticks, size_t count) {
    int64_t sum = 0; // one rank's cannot overflow
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < count; i++) {
        sum += ticks[i];
    }
    enum { COUNT, BIN, REMAINDER };
    int64_t sums[] = {(int64_t)(count), sum >> REMAINDER_BITS, sum % (1 << REMAINDER_BITS)};
    team_reduce(team, REDUCE_SUM, sums, COUNT_OF(sums));
    return (ldexp((double)sums[BIN], REMAINDER_BITS) + (double)sums[REMAINDER]) /
           fmax((double)sums[COUNT], 1);
}

Vec3 species_centre(const Agents *agents, const LocalSpecies *local) {
    const Grid *grid = &agents->grid;
    Vec3 centre = {0};
    for (int axis = 0; axis < grid->ocean.dimensions; axis++) {
        const double ticks = (grid->ocean.periodic[axis] ? periodic_mean : plain_mean)(
            agents->team, local->fish.position[axis], local->fish.count);
        centre.at[axis] = grid_to_metres(grid, axis, ticks);
    }
    return ocean_confine(&grid->ocean, centre);
}

static void sum_motion(const Agents *agents, const LocalSpecies *local, Vec3 centre,
                       int64_t *sums) {
    const Grid *grid = &agents->grid;
    MotionJob job = {&local->fish, grid->tick, .per_speed = 1 / species_top_speed(local->species),
                     .per_distance = 1 / vec3_length(grid->ocean.size)};
    grid_to_ticks(grid, centre, job.centre);
#pragma omp parallel reduction(+ : sums[:MOTION_SUMS]) if (worth_threads(local->fish.count))
    CHOSEN_KERNEL(sum_motion, agents->keys->kernel)
    (&job, thread_share((Span){0, local->fish.count}), sums);
    team_reduce(agents->team, REDUCE_SUM, sums, MOTION_SUMS);
}

static const MeasureInfo info[] = {
    {"speed", "m/s", "The mean speed through the water."},
    {"polarisation", "",
     "How alike the animals' headings are: 1 if all swim one way, and near 0 if they point "
     "anywhere. It is the length of the mean unit heading."},
    {"rotation", "",
     "How well the animals circle their centre: 1 for a perfect mill, and near 0 for none. It is "
     "the length of the mean cross product of the direction from the centre and the heading."},
    {"centre_x", "m",
     "The animals' centre along x. In a periodic ocean, it allows for a school that straddles the "
     "edge."},
    {"centre_y", "m",
     "The animals' centre along y. In a periodic ocean, it allows for a school that straddles the "
     "edge."},
    {"centre_z", "m", "The animals' centre along z, which is negative below the surface."},
    {"spread", "m", "The mean distance of the animals from their centre."},
    {"alarm", "", "The mean alarm of the animals, from 0 for calm to 1 for fully frightened."},
    {0},
};

static void take(const RuleContext *context, double *values) {
    const Agents *agents = context->agents;
    const int64_t count = context->local->total;
    const Vec3 centre = count > 0 ? species_centre(agents, context->local) : vec3(0, 0, 0);
    int64_t sums[MOTION_SUMS] = {0};
    sum_motion(agents, context->local, centre, sums);

    *values++ = fixed_mean(sums[SUM_SPEED], count) * species_top_speed(context->species);
    *values++ = fixed_mean_length(sums + SUM_HEADING, count);
    *values++ = fixed_mean_length(sums + SUM_SPIN, count);
    for (int axis = 0; axis < AXES; axis++) {
        *values++ = centre.at[axis];
    }
    *values++ = fixed_mean(sums[SUM_DISTANCE], count) * vec3_length(agents->grid.ocean.size);
    *values = fixed_mean(sums[SUM_ALARM], count);
}

const MeasureSet motion_measures = {info, take};
