// Groups: sets of animals of a species that are linked by gaps below its group_distance.
//
// In a school most fish are linked to one just before them in their row. So rows are first cut into
// such chains, and fish are then compared only between chains that are not yet known to be joined.
#include "agents/measures/table.h"

#include <stdlib.h>

#include "agents/measures/kernel/kernels.h"
#include "base/union_find.h"

typedef struct {
    const LocalSpecies *local;
    double distance;
    int64_t ticks;          // that distance along a row
    LIST(FishIndex) starts; // of the chains, and the end of the last
    size_t *first_chain;    // by row, and the end of the last
    uint32_t *sets;         // of chains
} Chains;

static inline bool are_linked(const Chains *chains, size_t a, size_t b) {
    const FishArray *fish = &chains->local->fish;
    const uint32_t from[] = {fish->position[X][a], fish->position[Y][a], fish->position[Z][a]};
    const Vec3 offset = fish_offset(fish, &chains->local->grid, b, from);
    return vec3_dot(offset, offset) < square(chains->distance);
}

static void cut_into_chains(Chains *chains, const Row *row, const uint8_t *links) {
    unsigned reached = 0; // the fish from this one on that are linked to the chain so far
    for (FishIndex i = row->first; i < row->end; i++) {
        if (!(reached & 1)) {
            LIST_PUSH(chains->starts, i);
            reached = 0;
        }
        reached = reached >> 1 | links[i];
    }
}

static Chains chains_new(const LocalSpecies *local, KernelChoice kernel) {
    const size_t rows = local->hash.rows.count;
    const double distance = local->species->group_distance;
    Chains chains = {local, distance, grid_ticks_in(&local->grid, local->grid.along, distance),
                     .first_chain = allocate(rows + 1, sizeof(size_t))};
    const Geometry geometry = geometry_new(&local->grid, distance);
    SCOPED uint8_t *links = reallocate(NULL, local->fish.count + FISH_PADDING, sizeof *links);
    CHOSEN_KERNEL(find_links, kernel)(&local->fish, &geometry, distance, links);
    for (size_t index = 0; index < rows; index++) {
        cut_into_chains(&chains, &local->hash.rows.items[index], links);
        chains.first_chain[index + 1] = chains.starts.count;
    }
    chains.sets = sets_new(chains.starts.count);
    LIST_PUSH(chains.starts, (FishIndex)local->fish.count);
    return chains;
}

static Span fish_of(const Chains *chains, size_t chain) {
    return (Span){chains->starts.items[chain], chains->starts.items[chain + 1]};
}

// Takes `lap` ticks off the places of the second chain, to bring it through a periodic face.
static bool chains_touch(const Chains *chains, Span a, Span b, int64_t lap) {
    const uint32_t *along = chains->local->fish.position[chains->local->grid.along];
    for (size_t i = a.first; i < a.end && b.first < b.end; i++) {
        while (b.first < b.end && along[b.first] - lap < along[i] - chains->ticks) {
            b.first++;
        }
        for (size_t j = b.first; j < b.end && along[j] - lap <= along[i] + chains->ticks; j++) {
            if (are_linked(chains, i, j)) {
                return true;
            }
        }
    }
    return false;
}

// Walks along two rows together.
static void join_rows(Chains *chains, size_t row, size_t other, int64_t lap) {
    const uint32_t *along = chains->local->fish.position[chains->local->grid.along];
    const FishIndex *starts = chains->starts.items;
    const size_t end = chains->first_chain[other + 1];
    size_t first = chains->first_chain[other];
    for (size_t a = chains->first_chain[row]; a < chains->first_chain[row + 1] && first < end;
         a++) {
        const int64_t low = along[starts[a]] - chains->ticks + lap;
        const int64_t high = along[starts[a + 1] - 1] + chains->ticks + lap;
        while (first < end && along[starts[first + 1] - 1] < low) {
            first++;
        }
        for (size_t b = first; b < end && along[starts[b]] <= high; b++) {
            if (sets_root(chains->sets, (uint32_t)a) != sets_root(chains->sets, (uint32_t)b) &&
                chains_touch(chains, fish_of(chains, a), fish_of(chains, b), lap)) {
                sets_join(chains->sets, (uint32_t)a, (uint32_t)b);
            }
        }
    }
}

// Makes every link that has an owned fish at one end or both.
static void join_chains(Chains *chains) {
    const LocalSpecies *local = chains->local;
    const Grid *grid = &local->grid;
    const int laps = grid->ocean.periodic[grid->along];
    SCOPED RowNumbers near = {0};
    for (size_t row = local->owned_rows.first; row < local->owned_rows.end; row++) {
        rows_near_row(&local->hash, grid, &local->hash.rows.items[row], grid, chains->distance,
                      &near);
        for (size_t i = 0; i < near.count; i++) {
            const bool comes_later = near.items[i] > row && near.items[i] < local->owned_rows.end;
            for (int lap = -laps; !comes_later && lap <= laps; lap++) {
                join_rows(chains, row, near.items[i], lap * (INT64_C(1) << 32));
            }
        }
    }
}

// By root: the owned fish of each set of chains. The caller frees the result.
static int64_t *part_sizes(Chains *chains) {
    const Span rows = chains->local->owned_rows;
    int64_t *sizes = allocate(chains->starts.count, sizeof *sizes);
    for (size_t chain = chains->first_chain[rows.first]; chain < chains->first_chain[rows.end];
         chain++) {
        const Span fish = fish_of(chains, chain);
        sizes[sets_root(chains->sets, (uint32_t)chain)] += (int64_t)(fish.end - fish.first);
    }
    return sizes;
}

// A message to the rank that owns a chain of our halo: which of our parts of a group touches it.
// That rank cuts the row into the same chains, so both can name one.
typedef struct {
    uint32_t plane, layer;
    size_t chain; // within the row
    uint64_t part;
} ChainContact;

static void send_contacts(Chains *chains, const int64_t *sizes, const Agents *agents,
                          SparseExchange *exchange) {
    const LocalSpecies *local = chains->local;
    const int rank = team_rank(agents->team);
    for (size_t index = 0; index < local->hash.rows.count; index++) {
        const Row *row = &local->hash.rows.items[index];
        const bool is_halo = index < local->owned_rows.first || index >= local->owned_rows.end;
        const size_t first = chains->first_chain[index];
        for (size_t chain = first; is_halo && chain < chains->first_chain[index + 1]; chain++) {
            const uint32_t root = sets_root(chains->sets, (uint32_t)chain);
            if (sizes[root] > 0) {
                exchange_add(
                    exchange, slabs_owner(&agents->slabs, slab_plane(local, row)),
                    &(ChainContact){row->plane, row->layer, chain - first, part_name(rank, root)});
            }
        }
    }
}

// Moves the sizes of the parts that go on beyond this rank into their links.
static CrossLinks find_cross_links(Chains *chains, int64_t *sizes, const Agents *agents) {
    const SpatialHash *hash = &chains->local->hash;
    SparseExchange *exchange = exchange_new(agents->team, sizeof(ChainContact));
    send_contacts(chains, sizes, agents, exchange);
    size_t count = 0;
    const ChainContact *contacts = exchange_deliver(exchange, &count);
    CrossLinks cross_links = {0};
    for (size_t i = 0; i < count; i++) {
        const Row *row = hash_find_row(hash, contacts[i].plane, contacts[i].layer);
        INVARIANT(row);
        const size_t chain = chains->first_chain[row - hash->rows.items] + contacts[i].chain;
        const uint32_t root = sets_root(chains->sets, (uint32_t)chain);
        cross_links_add(&cross_links, part_name(team_rank(agents->team), root), contacts[i].part,
                        &sizes[root]);
    }
    exchange_release(exchange);
    return cross_links;
}

typedef struct {
    int64_t groups, solitary; // of two or more, and of one
    int64_t largest;
} GroupTally;

static GroupTally count_groups(const Agents *agents, const LocalSpecies *local) {
    Chains chains = chains_new(local, agents->keys->kernel);
    join_chains(&chains);
    SCOPED int64_t *sizes = part_sizes(&chains);
    GroupTally tally = {0};
    if (team_size(agents->team) > 1) {
        SCOPED CrossLinks cross_links = find_cross_links(&chains, sizes, agents);
        merge_components(&cross_links, agents->team, agents->cross_links);
        FOR_EACH(const CrossLink, link, cross_links) { // the part that names a group counts it
            sizes[part_number(link->from)] = link->set == link->from ? link->weight : 0;
        }
    }
    for (size_t i = 0; i < chains.starts.count; i++) {
        tally.groups += sizes[i] > 1;
        tally.solitary += sizes[i] == 1;
        tally.largest = sizes[i] > tally.largest ? sizes[i] : tally.largest;
    }
    free(chains.sets);
    free(chains.first_chain);
    free(chains.starts.items);
    int64_t counts[] = {tally.groups, tally.solitary};
    team_reduce(agents->team, REDUCE_SUM, counts, COUNT_OF(counts));
    return (GroupTally){counts[0], counts[1],
                        team_reduce_one(agents->team, REDUCE_MAX, tally.largest)};
}

static const MeasureInfo info[] = {
    {"groups", "", "Sets of two or more that are linked by gaps below group_distance.",
     .is_count = true},
    {"solitary", "", "Animals in no group.", .is_count = true},
    {"largest_group", "", "Animals in the largest group.", .is_count = true},
    {"mean_group_size", "", "Animals in a group, on average, leaving out the solitary."},
    {0},
};

static void take(const RuleContext *context, double *values) {
    const GroupTally tally = count_groups(context->agents, context->local);
    *values++ = (double)tally.groups;
    *values++ = (double)tally.solitary;
    *values++ = (double)tally.largest;
    *values = (double)(context->local->total - tally.solitary) / fmax((double)tally.groups, 1);
}

const MeasureSet group_measures = {info, take};
