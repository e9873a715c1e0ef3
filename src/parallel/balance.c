// Places the cuts between ranks by recursive bisection. All cuts of one level are found together,
// from histograms that are summed over the ranks, so no rank sees another's samples.
#include "parallel/slabs.h"

#include <stdlib.h>

// A histogram has a place for the work below its bins, and one for that above. After so many
// rounds, a bin is narrower than a tick.
enum { BINS = 62, PLACES = BINS + 2, MOST_ROUNDS = 6 };

// A cut is placed within a bin by interpolation, once that holds no more than this of the work.
#define FINEST_SHARE 0.04
// Changing a cut's axis moves many animals, so another axis must be this much more spread out.
#define LOYALTY 1.25

// Some ranks that are to be cut in two.
typedef struct {
    int first, end;
    double low, width; // the ticks in which the cut is sought, and those of one bin
    bool is_placed;
} Bisection;

typedef struct {
    Slabs *slabs;
    const Team *team;
    const WorkSamples *samples;
    uint32_t *bisection_of; // each sample
    Bisection *bisections;
    size_t count;
} Tier;

static SlabCut *cut_of(const Tier *tier, const Bisection *bisection) {
    return &tier->slabs->cuts[(bisection->first + bisection->end) / 2];
}

typedef struct {
    double work, ticks[AXES], squares[AXES];
} WorkMoments;

static double deviation(const WorkMoments *moments, int axis) {
    const double mean = moments->ticks[axis] / moments->work;
    return sqrt(fmax(moments->squares[axis] / moments->work - mean * mean, 0));
}

static int axis_to_cut(const WorkMoments *moments, const SlabShape *shape, int ranks, int last) {
    const double thickness =
        sqrt(12) * deviation(moments, shape->across) * shape->tick.at[shape->across] / ranks;
    int best = shape->across;
    double widest = 0;
    for (int axis = 0; thickness < shape->thinnest && axis < AXES; axis++) {
        const double spread =
            deviation(moments, axis) * shape->tick.at[axis] * (axis == last ? LOYALTY : 1);
        best = spread > widest ? axis : best;
        widest = fmax(widest, spread);
    }
    return best;
}

// A cut leaves at least a third of the work on each side, so by Cantelli's inequality it lies
// within 1.5 deviations of the mean.
static void choose_axes(Tier *tier, const SlabShape *shape) {
    SCOPED WorkMoments *moments = allocate(tier->count, sizeof *moments);
    for (size_t i = 0; i < tier->samples->count; i++) {
        const WorkSample *sample = &tier->samples->items[i];
        WorkMoments *sums = &moments[tier->bisection_of[i]];
        sums->work += (double)sample->work;
        for (int axis = 0; axis < AXES; axis++) {
            sums->ticks[axis] += (double)sample->work * sample->place[axis];
            sums->squares[axis] += (double)sample->work * square(sample->place[axis]);
        }
    }
    team_reduce_reals(tier->team, REDUCE_SUM, (double *)moments,
                      tier->count * sizeof *moments / sizeof(double));
    for (size_t i = 0; i < tier->count; i++) {
        Bisection *bisection = &tier->bisections[i];
        const int ranks = bisection->end - bisection->first;
        bisection->is_placed = ranks < 2 || moments[i].work == 0;
        if (!bisection->is_placed) {
            SlabCut *cut = cut_of(tier, bisection);
            cut->axis = axis_to_cut(&moments[i], shape, ranks, cut->axis);
            const double range = 1.5 * deviation(&moments[i], cut->axis) + BINS;
            bisection->low = moments[i].ticks[cut->axis] / moments[i].work - range;
            bisection->width = 2 * range / BINS;
        }
    }
}

// Places the cut as well as the histogram allows, and narrows the search to its bin.
static void narrow(Bisection *bisection, SlabCut *cut, const int64_t histogram[PLACES]) {
    double total = 0;
    for (int place = 0; place < PLACES; place++) {
        total += (double)histogram[place];
    }
    const int lower_ranks = (bisection->first + bisection->end) / 2 - bisection->first;
    double wanted = total * lower_ranks / (bisection->end - bisection->first);
    int place = 0;
    for (; place < PLACES - 1 && wanted > (double)histogram[place]; place++) {
        wanted -= (double)histogram[place];
    }
    const double share = wanted / fmax((double)histogram[place], 1);
    bisection->low += (place - 1) * bisection->width;
    cut->tick = (uint32_t)clamp(ceil(bisection->low + share * bisection->width), 0, UINT32_MAX);
    bisection->is_placed = (double)histogram[place] <= FINEST_SHARE * total;
    bisection->width /= BINS;
}

// Returns whether all cuts of the tier are placed.
static bool refine(Tier *tier) {
    SCOPED int64_t *histograms = allocate(tier->count * PLACES, sizeof *histograms);
    for (size_t i = 0; i < tier->samples->count; i++) {
        const WorkSample *sample = &tier->samples->items[i];
        const Bisection *bisection = &tier->bisections[tier->bisection_of[i]];
        if (!bisection->is_placed) {
            const double tick = sample->place[cut_of(tier, bisection)->axis];
            const double place = clamp((tick - bisection->low) / bisection->width + 1, 0, BINS + 1);
            histograms[(size_t)tier->bisection_of[i] * PLACES + (size_t)place] += sample->work;
        }
    }
    team_reduce(tier->team, REDUCE_SUM, histograms, tier->count * PLACES);
    bool all_placed = true;
    for (size_t i = 0; i < tier->count; i++) {
        Bisection *bisection = &tier->bisections[i];
        if (!bisection->is_placed) {
            narrow(bisection, cut_of(tier, bisection), histograms + i * PLACES);
            all_placed &= bisection->is_placed;
        }
    }
    return all_placed;
}

// A single rank leaves an empty lower half, whose cut is never read.
static void descend(Tier *tier) {
    for (size_t i = 0; i < tier->samples->count; i++) {
        const Bisection *bisection = &tier->bisections[tier->bisection_of[i]];
        const SlabCut *cut = cut_of(tier, bisection);
        tier->bisection_of[i] =
            2 * tier->bisection_of[i] + (tier->samples->items[i].place[cut->axis] >= cut->tick);
    }
    for (size_t i = tier->count; i-- > 0;) {
        const Bisection whole = tier->bisections[i];
        const int middle = (whole.first + whole.end) / 2;
        tier->bisections[2 * i] = (Bisection){whole.first, middle};
        tier->bisections[2 * i + 1] = (Bisection){middle, whole.end};
    }
    tier->count *= 2;
}

void slabs_balance(Slabs *slabs, const Team *team, const SlabShape *shape,
                   const WorkSamples *samples) {
    Tier tier = {slabs,
                 team,
                 samples,
                 allocate(samples->count, sizeof(uint32_t)),
                 allocate(2 * (size_t)slabs->ranks, sizeof(Bisection)),
                 .count = 1};
    tier.bisections[0].end = slabs->ranks;
    for (; tier.count < (size_t)slabs->ranks; descend(&tier)) {
        choose_axes(&tier, shape);
        for (int round = 0; round < MOST_ROUNDS && !refine(&tier); round++) {
        }
    }
    // MPI need not round a sum of reals alike on all ranks.
    team_broadcast(team, slabs->cuts, (size_t)slabs->ranks * sizeof *slabs->cuts);
    free(tier.bisection_of);
    free(tier.bisections);
}
