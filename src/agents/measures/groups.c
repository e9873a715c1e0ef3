// Finds the groups, and counts them.
//
// In a school most fish are linked to one just before them in their row. So rows are first cut into
// such chains, and fish are then compared only between chains that are not yet known to be joined.
#include "agents/measures/groups.h"

#include <stdlib.h>

#include "agents/core/census.h"
#include "agents/measures/kernel/kernels.h"
#include "agents/measures/table.h"
#include "base/containers/union_find.h"

typedef struct {
    const Chart *chart;
    double distance;
    int64_t ticks;          // that distance along a row
    LIST(FishIndex) starts; // of the chains, and the end of the last
    size_t *first_chain;    // by row, and the end of the last
    uint32_t *sets;         // of chains
} Chains;

static inline bool are_linked(const Chains *chains, size_t a, size_t b) {
    uint32_t *const *places = chains->chart->places;
    const uint32_t from[] = {places[X][a], places[Y][a], places[Z][a]};
    const Vec3 offset = offset_in(places, &chains->chart->grid, b, from);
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

static Chains chains_new(const Chart *chart, double distance, KernelChoice kernel) {
    const size_t rows = chart->hash->rows.count;
    Chains chains = {chart, distance, grid_ticks_in(&chart->grid, chart->grid.along, distance),
                     .first_chain = allocate(rows + 1, sizeof(size_t))};
    SCOPED uint8_t *links = reallocate(NULL, chart->count + FISH_PADDING, sizeof *links);
    CHOSEN_KERNEL(find_links, kernel)(chart, distance, links);
    for (size_t index = 0; index < rows; index++) {
        cut_into_chains(&chains, &chart->hash->rows.items[index], links);
        chains.first_chain[index + 1] = chains.starts.count;
    }
    chains.sets = sets_new(chains.starts.count);
    LIST_PUSH(chains.starts, (FishIndex)chart->count);
    return chains;
}

static Span fish_of(const Chains *chains, size_t chain) {
    return (Span){chains->starts.items[chain], chains->starts.items[chain + 1]};
}

// Takes `lap` ticks off the places of the second chain, to bring it through a periodic face.
static bool chains_touch(const Chains *chains, Span a, Span b, int64_t lap) {
    const uint32_t *along = chains->chart->places[chains->chart->grid.along];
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
    const uint32_t *along = chains->chart->places[chains->chart->grid.along];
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

// Joins the rows within `range` metres of each other.
static void join_chains(Chains *chains, double range) {
    const Chart *chart = chains->chart;
    const int laps = chart->grid.ocean.periodic[chart->grid.along];
    SCOPED RowNumbers near = {0};
    for (size_t row = 0; row < chart->hash->rows.count; row++) {
        rows_near_row(chart->hash, &chart->grid, &chart->hash->rows.items[row], &chart->grid, range,
                      &near);
        for (size_t i = 0; i < near.count && near.items[i] <= row; i++) {
            for (int lap = -laps; lap <= laps; lap++) {
                join_rows(chains, row, near.items[i], lap * (INT64_C(1) << 32));
            }
        }
    }
}

// Each set of chains is a part, with the number of its root. So far it is a group of its own.
static AnimalGroups list_parts(Chains *chains, size_t owned, int rank) {
    const size_t parts = chains->starts.count - 1;
    const AnimalGroups groups = {parts, reallocate(NULL, owned, sizeof(uint32_t)),
                                 allocate(parts, sizeof(int64_t)),
                                 allocate(parts, sizeof(uint64_t))};
    for (uint32_t chain = 0; chain < parts; chain++) {
        const Span fish = fish_of(chains, chain);
        const uint32_t root = sets_root(chains->sets, chain);
        groups.heads[chain] = part_name(rank, chain);
        for (size_t number = fish.first; number < fish.end; number++) {
            const size_t index = chains->chart->index[number];
            if (index < owned) {
                groups.part[index] = root;
                groups.sizes[root]++;
            }
        }
    }
    return groups;
}

#define NO_PART UINT64_MAX

// That of a fish, or none if it has no fish of this rank.
static uint64_t part_of(Chains *chains, const int64_t *sizes, int rank, size_t index) {
    const size_t number = chains->chart->number[index];
    const size_t chain =
        FIRST_WHERE(i, 0, chains->starts.count, chains->starts.items[i] > number) - 1;
    const uint32_t root = sets_root(chains->sets, (uint32_t)chain);
    return sizes[root] > 0 ? part_name(rank, root) : NO_PART;
}

// A fish and its copy link their parts, and both ranks list that link. This moves the sizes of the
// parts that go on beyond this rank into their links.
static CrossLinks find_cross_links(Chains *chains, int64_t *sizes, const LocalSpecies *local,
                                   const Team *team) {
    const Halo *halo = &local->census->halo;
    const size_t sent = halo->sent.count;
    const size_t count = sent + halo->copies.count;
    SCOPED uint64_t *own = allocate(count, sizeof *own);
    SCOPED uint64_t *other = allocate(count, sizeof *other);
    for (size_t k = 0; k < count; k++) {
        own[k] = part_of(chains, sizes, team_rank(team),
                         k < sent ? (FishIndex)halo->sent.items[k] : local->fish.count + k - sent);
    }
    team_swap(team, sizeof *own, own, &halo->to, other + sent, &halo->from);
    team_swap(team, sizeof *own, own + sent, &halo->from, other, &halo->to);
    CrossLinks cross_links = {0};
    for (size_t k = 0; k < count; k++) {
        if (own[k] != NO_PART && other[k] != NO_PART) {
            cross_links_add(&cross_links, own[k], other[k], &sizes[part_number(own[k])]);
        }
    }
    return cross_links;
}

AnimalGroups animal_groups_find(const Agents *agents, const LocalSpecies *local) {
    Chains chains =
        chains_new(&local->census->chart, local->species->group_distance, agents->keys->kernel);
    join_chains(&chains, 0); // which leaves little to compare between the rows that lie further off
    join_chains(&chains, chains.distance);
    const AnimalGroups groups = list_parts(&chains, local->fish.count, team_rank(agents->team));
    if (team_size(agents->team) > 1) {
        SCOPED CrossLinks cross_links =
            find_cross_links(&chains, groups.sizes, local, agents->team);
        merge_components(&cross_links, agents->team, agents->cross_links);
        FOR_EACH(const CrossLink, link, cross_links) {
            groups.sizes[part_number(link->from)] = link->weight;
            groups.heads[part_number(link->from)] = link->set;
        }
    }
    free(chains.sets);
    free(chains.first_chain);
    free(chains.starts.items);
    return groups;
}

void animal_groups_release(AnimalGroups *groups) {
    free(groups->part);
    free(groups->sizes);
    free(groups->heads);
}

typedef struct {
    int64_t groups, solitary; // of two or more, and of one
    int64_t largest;
} GroupTally;

static GroupTally count_groups(const Agents *agents, const LocalSpecies *local) {
    AnimalGroups groups = animal_groups_find(agents, local);
    const int rank = team_rank(agents->team);
    GroupTally tally = {0};
    for (uint32_t i = 0; i < groups.parts; i++) {
        const int64_t size = groups.heads[i] == part_name(rank, i) ? groups.sizes[i] : 0;
        tally.groups += size > 1;
        tally.solitary += size == 1;
        tally.largest = size > tally.largest ? size : tally.largest;
    }
    animal_groups_release(&groups);
    int64_t counts[] = {tally.groups, tally.solitary};
    team_reduce(agents->team, REDUCE_SUM, counts, COUNT_OF(counts));
    return (GroupTally){counts[0], counts[1],
                        team_reduce_one(agents->team, REDUCE_MAX, tally.largest)};
}

static const MeasureInfo info[] = {
    {"groups", "",
     "The number of groups. A group is two or more animals that are linked by gaps shorter than "
     "group_distance.",
     .is_count = true},
    {"solitary", "", "The number of animals that are in no group.", .is_count = true},
    {"largest_group", "", "The number of animals in the largest group.", .is_count = true},
    {"mean_group_size", "",
     "The mean number of animals in a group. Solitary animals are left out."},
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
