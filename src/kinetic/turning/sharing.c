#include "kinetic/turning/sharing.h"

#include <omp.h>

#include "parallel/fft/all_to_all.h"

// Copying what all sharers need takes about this share of the time of a slab's own work.
#define COPYING 0.05

// Over the paddings that states usually choose.
static double busiest_share(const Problem *problem, int cores, int sharers) {
    const int top = problem_top_mode(problem);
    double tiles = 0;
    for (int eighths = 7; eighths <= 11; eighths++) {
        tiles += ceil(problem->ny * eighths / 8.0 / TILE_ROWS * sharers / cores);
    }
    return tiles * (ceil((double)top / sharers) / top + (sharers > 1 ? COPYING : 0));
}

int sharers_for(const Problem *problem, int ranks, int threads) {
    int best = 1;
    for (int sharers = 2; sharers <= problem_top_mode(problem); sharers++) {
        if (ranks % sharers == 0 && busiest_share(problem, ranks * threads, sharers) <
                                        busiest_share(problem, ranks * threads, best)) {
            best = sharers;
        }
    }
    return best;
}

static Space space_among(const Team *team, const Problem *problem, int sharers) {
    Space space = {team, problem, spectrum_new(team, problem->nx, problem->ny, sharers)};
    space.column_size = (size_t)problem->headings * space.spectrum.line;
    space.size = (size_t)space.spectrum.columns * space.column_size;
    return space;
}

Space space_new(const Team *team, const Problem *problem) {
    const int threads = (int)team_reduce_one(team, REDUCE_MAX, omp_get_max_threads());
    return space_among(team, problem, sharers_for(problem, team_size(team), threads));
}

Sharing sharing_new(const Space *space) {
    const int count = space->spectrum.sharers;
    const int rank = team_rank(space->team);
    Team *slabs = team_part(space->team, rank % count);
    return (Sharing){slabs, team_part(space->team, rank / count),
                     space_among(slabs, space->problem, 1), rank % count, count};
}

void sharing_release(Sharing *sharing) {
    team_release(sharing->slabs);
    team_release(sharing->sharers);
}

static Pieces items_of(const Sharing *sharing, int sharer, const char *items, size_t total,
                       size_t bytes) {
    const int count = count_below((int)total, sharer, sharing->count);
    return (Pieces){items + (count ? (size_t)sharer * bytes : 0), bytes, (size_t)count,
                    (size_t)sharing->count * bytes};
}

void sharing_gather(const Sharing *sharing, void *items, size_t total, size_t bytes) {
    AllToAll exchange = {0};
    for (int step = 1; step < sharing->count; step++) {
        const int other = peer_at(sharing->sharers, step);
        all_to_all_add(&exchange, sharing->sharers, other,
                       items_of(sharing, sharing->index, items, total, bytes),
                       items_of(sharing, other, items, total, bytes));
    }
    all_to_all_finish(&exchange);
}

void sharing_return(const Sharing *sharing, const void *made, void *returned, size_t bytes) {
    const int columns = sharing->slab.spectrum.columns;
    const int arriving = count_below(columns, sharing->index, sharing->count) * sharing->count;
    AllToAll exchange = {0};
    for (int step = 0; step < sharing->count; step++) {
        const int other = peer_at(sharing->sharers, step);
        all_to_all_add(&exchange, sharing->sharers, other,
                       items_of(sharing, other, made, (size_t)columns, bytes),
                       items_of(sharing, other, returned, (size_t)arriving, bytes));
    }
    all_to_all_finish(&exchange);
}
