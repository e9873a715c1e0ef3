#include "agents/core/populate.h"

#include <stdlib.h>

// The fish per plane, while the first ones are being made.
typedef struct {
    IndexMap planes;
    LIST(PlaneWork) work;
} PlaneCounts;

static void count_by_plane(PlaneCounts *counts, const Grid *grid, const FishArray *fish) {
    for (size_t i = 0; i < fish->count; i++) {
        const uint32_t plane = grid_cell(grid, grid->across, fish->position[grid->across][i]);
        const uint32_t index = index_map_number(&counts->planes, plane);
        if (index == counts->work.count) {
            LIST_PUSH(counts->work, (PlaneWork){.plane = (int32_t)plane});
        }
        counts->work.items[index].work++;
    }
}

size_t populate_extend(const LocalSpecies *local, FishArray *fish, size_t count) {
    const size_t first = fish->count;
    fish_resize(fish, first + count);
    for (size_t k = 0; k < fish->field_count; k++) {
        const AnimalField *field = local->fields[k];
        const FieldValue initial = field->type == FIELD_FLOAT32
                                       ? (FieldValue){.real = field->initial}
                                       : (FieldValue){.whole = (uint32_t)field->initial};
        for (size_t i = first; i < fish->count; i++) {
            fish->fields[k][i] = initial;
        }
    }
    return first;
}

// The fish are only counted if `counts` is given, and otherwise sent to their ranks.
static bool make_fish(Agents *agents, LocalSpecies *local, FishSource source, PlaneCounts *counts,
                      Error *error) {
    bool ok = true;
    for (int64_t left = source.batches; ok && left > 0; left--) {
        const size_t first = local->moved.count;
        ok = team_agree(agents->team, source.next(source.state, &local->moved, error), error);
        if (ok && counts) {
            count_by_plane(counts, &agents->grid, &local->moved);
            local->moved.count = 0;
        } else if (ok) {
            migrate(&agents->migration, &local->moved, first);
            fish_drop_gone(&local->moved, first);
        }
    }
    source.close(source.state);
    return ok;
}

bool agents_populate(Agents *agents, OpenSource *open, const void *context, Error *error) {
    PlaneCounts counts = {0};
    bool ok = true;
    for (size_t i = 0; ok && team_size(agents->team) > 1 && i < agents->locals.count; i++) {
        LocalSpecies *local = &agents->locals.items[i];
        ok = make_fish(agents, local, open(agents, local, context), &counts, error);
    }
    slabs_balance_scattered(&agents->slabs, agents->team, counts.work.items, counts.work.count);
    index_map_release(&counts.planes);
    free(counts.work.items);
    for (size_t i = 0; ok && i < agents->locals.count; i++) {
        LocalSpecies *local = &agents->locals.items[i];
        ok = make_fish(agents, local, open(agents, local, context), NULL, error);
        agents_sort(agents, local);
    }
    return ok;
}
