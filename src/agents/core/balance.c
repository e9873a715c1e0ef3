// Evens out the work of the ranks.
#include "agents/core/sorting.h"

// Below this imbalance, moving the cuts would gain less than it costs.
#define TOLERATED_IMBALANCE 1.05
// Slabs are cut across once they would be thinner than this many reaches.
#define THINNEST_SLAB 8

void agents_share_out(Agents *agents, const WorkSamples *samples) {
    const LocalSpecies *most_numerous = agents->locals.items;
    FOR_EACH(const LocalSpecies, local, agents->locals) {
        most_numerous =
            local->species->count > most_numerous->species->count ? local : most_numerous;
    }
    const SlabShape shape = {agents->grid.tick, agents->grid.across,
                             THINNEST_SLAB * most_numerous->leeway.reach};
    slabs_balance(&agents->migration.slabs, agents->team, &shape, samples);
}

void agents_balance(Agents *agents, double most_steering) {
    const int64_t every = agents->keys->balance_every;
    if (team_size(agents->team) == 1 || every == 0 ||
        agents->step < agents->balanced_step + every) {
        return;
    }
    agents->balanced_step = agents->step;
    SCOPED WorkSamples samples = {0};
    int64_t work = 0;
    FOR_EACH(const LocalSpecies, local, agents->locals) {
        const size_t stride = sampling_stride(local->fish.count);
        FOR_EACH(const Row, row, local->hash.rows) {
            sample_work(&samples, local->moved.position, (Span){row->first, row->end}, stride,
                        (double)row->work / (row->end - row->first));
            work += row->work;
        }
    }
    const double total = (double)team_reduce_one(agents->team, REDUCE_SUM, work);
    if (most_steering * team_size(agents->team) > TOLERATED_IMBALANCE * total) {
        agents_share_out(agents, &samples);
    }
}
