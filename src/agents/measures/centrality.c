// How deep in its group each animal is: the share of the others that are further from the group's
// centre. Distances are put in bins 0.2% wide, and those in an animal's own bin count as half.
//
// The parts of a group send their sums to the part that stands for it, which answers with the
// totals. So no animal leaves its rank, and all sums are of integers.
#include <stdlib.h>
#include <string.h>

#include "agents/core/census.h"
#include "agents/measures/groups.h"
#include "agents/step/fates.h"
#include "base/containers/sort.h"
#include "base/maths/fixed.h"

// For each axis: between walls, the high and the low halves of the ticks; on a periodic one, the
// cosine and the sine of the place as an angle.
typedef struct {
    int64_t at[AXES][2];
} PlaceSums;

// From a part to the head of its group, and back.
typedef struct {
    uint64_t head, part;
    PlaceSums sums;
    uint32_t bin;
    int64_t count;
} Query;

typedef struct {
    const Team *team;
    const Grid *grid;
    const FishArray *fish;
    AnimalGroups groups;
    SparseExchange *exchange; // of Query; NULL on a single rank
} Ranking;

static Query query_from(const Ranking *ranking, uint32_t part) {
    return (Query){ranking->groups.heads[part], part_name(team_rank(ranking->team), part)};
}

static void post(const Ranking *ranking, uint64_t part, const Query *query) {
    exchange_add(ranking->exchange, part_rank(part), query);
}

static void add_place(PlaceSums *sums, const Ranking *ranking, size_t index) {
    for (int axis = 0; axis < ranking->grid->ocean.dimensions; axis++) {
        const uint32_t ticks = ranking->fish->position[axis][index];
        const float angle = (float)(int32_t)ticks * (float)(M_PI / 0x1p31);
        const bool wraps = ranking->grid->ocean.periodic[axis];
        sums->at[axis][0] += wraps ? to_fixed((double)cosf(angle)) : ticks >> 16;
        sums->at[axis][1] += wraps ? to_fixed((double)sinf(angle)) : ticks % (1 << 16);
    }
}

static void share_sums(const Ranking *ranking, PlaceSums *sums) {
    for (uint32_t part = 0; part < ranking->groups.parts; part++) {
        Query query = query_from(ranking, part);
        if (query.head != query.part) {
            query.sums = sums[part];
            post(ranking, query.head, &query);
        }
    }
    size_t count = 0;
    const Query *queries = exchange_deliver(ranking->exchange, &count);
    for (size_t i = 0; i < count; i++) {
        PlaceSums *total = &sums[part_number(queries[i].head)];
        for (int k = 0; k < 2 * AXES; k++) {
            total->at[k / 2][k % 2] += queries[i].sums.at[k / 2][k % 2];
        }
    }
    for (size_t i = 0; i < count; i++) {
        Query answer = queries[i];
        answer.sums = sums[part_number(answer.head)];
        post(ranking, answer.part, &answer);
    }
    const Query *answers = exchange_deliver(ranking->exchange, &count);
    for (size_t i = 0; i < count; i++) {
        sums[part_number(answers[i].part)] = answers[i].sums;
    }
}

typedef struct {
    uint32_t ticks[AXES];
} Centre;

static Centre centre_of(const PlaceSums *sums, const Ocean *ocean, int64_t size) {
    Centre centre = {0};
    for (int axis = 0; axis < ocean->dimensions; axis++) {
        const double first = (double)sums->at[axis][0];
        const double second = (double)sums->at[axis][1];
        centre.ticks[axis] =
            (uint32_t)llround(ocean->periodic[axis] ? atan2(second, first) / M_PI * 0x1p31
                                                    : (first * 0x1p16 + second) / (double)size);
    }
    return centre;
}

// By part. The caller frees the result.
static Centre *find_centres(const Ranking *ranking) {
    const AnimalGroups *groups = &ranking->groups;
    SCOPED PlaceSums *sums = allocate(groups->parts, sizeof *sums);
    for (size_t i = 0; i < ranking->fish->count; i++) {
        if (groups->sizes[groups->part[i]] > 1) {
            add_place(&sums[groups->part[i]], ranking, i);
        }
    }
    if (ranking->exchange) {
        share_sums(ranking, sums);
    }
    Centre *centres = allocate(groups->parts, sizeof *centres);
    for (size_t part = 0; part < groups->parts; part++) {
        if (groups->sizes[part] > 1) {
            centres[part] = centre_of(&sums[part], &ranking->grid->ocean, groups->sizes[part]);
        }
    }
    return centres;
}

// The animals of one part whose distances are in one bin. Zero-initialise.
typedef struct {
    IndexMap keys; // the part, above the bin
    LIST(int64_t) counts;
} GroupShells;

static uint32_t shell_of(GroupShells *shells, uint32_t part, uint32_t bin) {
    const uint32_t shell = index_map_number(&shells->keys, (uint64_t)part << 32 | bin);
    if (shell == shells->counts.count) {
        LIST_PUSH(shells->counts, 0);
    }
    return shell;
}

// The bits of a positive float rise with it. This keeps the leading eight of its fraction.
static uint32_t bin_of(Vec3 offset) {
    return (FieldValue){.real = (float)vec3_dot(offset, offset)}.whole >> 15;
}

// Replaces each count by twice the animals of its part that are further out, plus its own others.
static void count_outwards(GroupShells *shells) {
    const size_t count = shells->counts.count;
    SCOPED uint64_t *keys = allocate(count, sizeof *keys);
    for (size_t i = 0; i < count; i++) {
        keys[i] = shells->keys.keys.items[i];
    }
    qsort(keys, count, sizeof *keys, compare_integers);
    int64_t further = 0;
    for (size_t i = count; i-- > 0;) {
        int64_t *own = &shells->counts.items[index_map_find(&shells->keys, keys[i])];
        const int64_t within = *own;
        *own = 2 * further + within - 1;
        further = i > 0 && keys[i - 1] >> 32 == keys[i] >> 32 ? further + within : 0;
    }
}

static void count_outwards_together(const Ranking *ranking, GroupShells *shells) {
    for (size_t shell = 0; shell < shells->counts.count; shell++) {
        const uint64_t key = shells->keys.keys.items[shell];
        Query query = query_from(ranking, (uint32_t)(key >> 32));
        if (query.head != query.part) {
            query.bin = (uint32_t)key;
            query.count = shells->counts.items[shell];
            post(ranking, query.head, &query);
        }
    }
    size_t count = 0;
    const Query *queries = exchange_deliver(ranking->exchange, &count);
    for (size_t i = 0; i < count; i++) {
        const uint32_t shell = shell_of(shells, part_number(queries[i].head), queries[i].bin);
        shells->counts.items[shell] += queries[i].count;
    }
    count_outwards(shells);
    for (size_t i = 0; i < count; i++) {
        Query answer = queries[i];
        const uint32_t shell = shell_of(shells, part_number(answer.head), answer.bin);
        answer.count = shells->counts.items[shell];
        post(ranking, answer.part, &answer);
    }
    const Query *answers = exchange_deliver(ranking->exchange, &count);
    for (size_t i = 0; i < count; i++) {
        const uint32_t shell = shell_of(shells, part_number(answers[i].part), answers[i].bin);
        shells->counts.items[shell] = answers[i].count;
    }
}

// Each note first holds the number of its animal's shell.
static void rank_in_groups(const Ranking *ranking, FieldValue *notes) {
    const AnimalGroups *groups = &ranking->groups;
    const FishArray *fish = ranking->fish;
    SCOPED Centre *centres = find_centres(ranking);
    GroupShells shells = {0};
    LIST_RESERVE(shells.counts, 1);
    for (size_t i = 0; i < fish->count; i++) {
        const uint32_t part = groups->part[i];
        if (groups->sizes[part] > 1) {
            const Vec3 offset = offset_in(fish->position, ranking->grid, i, centres[part].ticks);
            notes[i].whole = shell_of(&shells, part, bin_of(offset));
            shells.counts.items[notes[i].whole]++;
        }
    }
    if (ranking->exchange) {
        count_outwards_together(ranking, &shells);
    } else {
        count_outwards(&shells);
    }
    for (size_t i = 0; i < fish->count; i++) {
        const int64_t others = groups->sizes[groups->part[i]] - 1;
        const int64_t level =
            others > 0
                ? (MOST_CENTRAL * shells.counts.items[notes[i].whole] + others) / (2 * others)
                : 0;
        notes[i] = note_pack((Note){others + 1, level});
    }
    index_map_release(&shells.keys);
    free(shells.counts.items);
}

static void take_notes(Agents *agents, LocalSpecies *local, CoreField field, Stopwatch *watch) {
    Census census;
    census_take(&census, agents, local, census_reach(&agents->grid, local),
                local->species->group_distance);
    local->census = &census;
    const Team *team = agents->team;
    Ranking ranking = {team, &agents->grid, &local->fish, animal_groups_find(agents, local),
                       team_size(team) > 1 ? exchange_new(team, sizeof(Query)) : NULL};
    local->census = NULL;
    census_release(&census);
    rank_in_groups(&ranking, core_field(local, &local->fish, field));
    if (ranking.exchange) {
        exchange_release(ranking.exchange);
    }
    animal_groups_release(&ranking.groups);
    local->fates->noted_steps[field] = agents->step;
    stopwatch_lap(watch, "fates");
}

static void age_notes(const LocalSpecies *local) {
    const FishArray *fish = &local->fish;
    if (fish->count > 0) {
        memcpy(core_field(local, fish, NOTE_EARLIER), core_field(local, fish, NOTE_LATEST),
               fish->count * sizeof(FieldValue));
    }
    local->fates->noted_steps[NOTE_EARLIER] = local->fates->noted_steps[NOTE_LATEST];
}

// A strike cannot be foreseen, and the latest note may be from the midst of one. So the note before
// that is kept too. At first the two are the same.
static void look_back(Agents *agents, LocalSpecies *local, Stopwatch *watch) {
    const int64_t latest = local->fates->noted_steps[NOTE_LATEST];
    const double since = (double)(agents->step - latest) * agents->dt;
    if (latest == UNSET) {
        take_notes(agents, local, NOTE_LATEST, watch);
        age_notes(local);
    } else if (since >= local->species->look_back * (1 - 1e-9)) {
        age_notes(local);
        take_notes(agents, local, NOTE_LATEST, watch);
    }
}

void note_places(Agents *agents, bool whales_attack, Stopwatch *watch) {
    FOR_EACH(LocalSpecies, local, agents->locals) {
        if (whales_attack && !agents->is_attacked) {
            take_notes(agents, local, NOTE_AT_ATTACK, watch);
        }
        if (local->core_fields[NOTE_LATEST] != UNSET) {
            look_back(agents, local, watch);
        }
    }
    agents->is_attacked = whales_attack;
}
