// Changes that a program makes to the fish between two steps. Calls are collective, and one that
// fails changes nothing. baitball.h says what a list holds.
//
// The next state is built in `moved`, which is free between steps, and takes effect by an exchange
// and a sort. No rank knows who owns an id, so a fish and the row that names it meet
// on the rank that the id picks.
#include "agents/access/access.h"

#include <inttypes.h>
#include <stdlib.h>

#include "agents/access/list.h"
#include "agents/core/populate.h"
#include "agents/core/sorting.h"
#include "agents/step/step.h"

// Unless there are newcomers, the fish keep their anchors if they can, so an edit that moves nobody
// leaves a run its bits. Before the first step, the rules choose again what they chose from the
// start, such as escapists.
static void finish_edit(Agents *agents, LocalSpecies *local, bool has_newcomers) {
    migrate(&agents->migration, &local->moved, 0);
    species_sort(agents, local);
    Travel travels[MAX_SECTIONS];
    agents_travels(agents, travels);
    if (has_newcomers || agents_outswam_lists(agents, travels)) {
        FOR_EACH(LocalSpecies, each, agents->locals) {
            fish_copy(&each->moved, &each->fish);
        }
        agents_anchor(agents);
    }
    agents->edits++;
    if (agents->step == 0) {
        agents_between_steps(agents);
    }
}

static int meeting_rank(const Team *team, int64_t id) {
    return (int)((uint64_t)id % (uint64_t)team_size(team));
}

static void send_fish_to_meet(const Agents *agents, FishArray *fish) {
    const Migration *migration = &agents->migration;
    FishRecord record = {0};
    for (size_t i = 0; i < fish->count; i++) {
        const int rank = meeting_rank(agents->team, fish->id[i]);
        if (rank != team_rank(agents->team)) {
            fish_to_record(fish, i, &record);
            exchange_add(migration->fish, rank, &record);
            fish->id[i] = FISH_GONE;
        }
    }
    size_t count = 0;
    const void *arrivals = exchange_deliver(migration->fish, &count);
    fish_append(fish, arrivals, migration->record_size, count);
}

typedef void Edit(FishArray *fish, size_t index, const ListedFish *row);

static void overwrite(FishArray *fish, size_t index, const ListedFish *row) {
    for (int axis = 0; axis < AXES; axis++) {
        if (row->gives & GIVES_POSITION) {
            fish->position[axis][index] = row->fish.position[axis];
        }
        if (row->gives & GIVES_VELOCITY) {
            fish->velocity[axis][index] = row->fish.velocity[axis];
        }
    }
    if (row->gives & GIVES_ALARM) {
        fish->alarm[index] = row->fish.alarm;
    }
}

static void discard(FishArray *fish, size_t index, const ListedFish *row) {
    (void)row;
    fish->id[index] = FISH_GONE;
}

static bool edit_each(FishArray *fish, const ListedFish *rows, size_t count, Edit *edit,
                      Error *error) {
    fish_drop_gone(fish, 0);
    IndexMap index_of = {0};
    for (size_t i = 0; i < fish->count; i++) {
        index_map_add(&index_of, (uint64_t)fish->id[i]);
    }
    SCOPED bool *is_edited = allocate(fish->count, sizeof *is_edited);
    bool ok = true;
    for (size_t row = 0; ok && row < count; row++) {
        const int64_t id = rows[row].fish.id;
        const uint32_t index = index_map_find(&index_of, (uint64_t)id);
        if (index == INDEX_ABSENT) {
            ok = FAIL_INPUT(error, "no living animal has the id %" PRId64 "; read the ids afresh",
                            id);
        } else if (is_edited[index]) {
            ok = FAIL_INPUT(error,
                            "the id %" PRId64 " is given twice; give each once, or the very "
                            "same list on every rank",
                            id);
        } else {
            is_edited[index] = true;
            edit(fish, index, &rows[row]);
        }
    }
    index_map_release(&index_of);
    return ok;
}

// Sets `total` to the rows on all ranks.
static bool edit_by_id(Agents *agents, LocalSpecies *local, const BaitballAgentList *list,
                       Edit *edit, int64_t *total, Error *error) {
    const Team *team = agents->team;
    const bool has_ids = list->id || list->count == 0 || FAIL_INPUT(error, "give the animals' ids");
    ListPart part;
    if (!team_agree(team, has_ids, error) || !list_read(agents, list, &part, error)) {
        return false;
    }
    SparseExchange *exchange = exchange_new(team, sizeof(ListedFish));
    FOR_EACH(const ListedFish, row, part.rows) {
        exchange_add(exchange, meeting_rank(team, row->fish.id), row);
    }
    free(part.rows.items);
    size_t count = 0;
    const ListedFish *rows = exchange_deliver(exchange, &count);
    fish_copy(&local->moved, &local->fish);
    send_fish_to_meet(agents, &local->moved);
    const bool ok = team_agree(team, edit_each(&local->moved, rows, count, edit, error), error);
    exchange_release(exchange);
    if (ok) {
        *total = team_reduce_one(team, REDUCE_SUM, (int64_t)count);
        finish_edit(agents, local, false);
    }
    return ok;
}

bool agents_set(Agents *agents, LocalSpecies *local, const BaitballAgentList *list, Error *error) {
    return edit_by_id(agents, local, list, overwrite, &(int64_t){0}, error);
}

bool agents_remove(Agents *agents, LocalSpecies *local, const BaitballAgentList *list,
                   Error *error) {
    int64_t total = 0;
    const bool ok = edit_by_id(agents, local, &(BaitballAgentList){list->count, list->id}, discard,
                               &total, error);
    local->removed += total;
    return ok;
}

// A fish takes about a quarter of the memory of a row, and this leaves half for the rest.
static bool check_newcomers(const Agents *agents, const BaitballAgentList *list, Error *error) {
    if (list->count > 0 && (!list->position || list->id)) {
        return FAIL_INPUT(error, "give new animals their positions, and no ids");
    }
    size_t held = 0;
    for (size_t i = 0; i < agents->locals.count; i++) {
        held += agents->locals.items[i].fish.count;
    }
    return held / 2 + list->count <= list_limit(agents->team) ||
           FAIL_INPUT(error,
                      "memory has no room for %zu more animals; add fewer, or use more nodes",
                      list->count);
}

bool agents_add(Agents *agents, LocalSpecies *local, const BaitballAgentList *list,
                int64_t *first_id, Error *error) {
    const Team *team = agents->team;
    ListPart part;
    if (!team_agree(team, check_newcomers(agents, list, error), error) ||
        !list_read(agents, list, &part, error)) {
        return false;
    }
    const int64_t count = (int64_t)part.rows.count;
    const int64_t id = local->species->count + local->added + team_sum_before(team, count);
    const int64_t total = team_reduce_one(team, REDUCE_SUM, count);
    local->added += total;
    *first_id = id - part.first_row;

    fish_copy(&local->moved, &local->fish);
    const size_t first = populate_extend(local, &local->moved, part.rows.count);
    for (size_t i = 0; i < part.rows.count; i++) {
        part.rows.items[i].fish.id = id + (int64_t)i;
        fish_set(&local->moved, first + i, part.rows.items[i].fish);
        for (int axis = 0; axis < AXES; axis++) {
            local->moved.anchor[axis][first + i] = part.rows.items[i].fish.position[axis];
        }
    }
    free(part.rows.items);
    populate_fields(local, first);
    finish_edit(agents, local, total > 0);
    return true;
}
