// Gets the halos, the charts and the lists ready for the watches of a step.
#include "agents/step/step.h"

#include <stdlib.h>
#include <string.h>

#include "agents/core/leeway.h"

// Fish that adapt their radius are offered a halo of this many times the mean. One that looks
// further asks for its own, with room for its radius to grow by the second factor.
#define OFFERED_RADII 1.5
#define ROOM_TO_GROW 1.15F

static bool has_new_watches(const LocalSpecies *local) {
    bool differ = local->kept.count != local->job.lists.watches.count;
    for (size_t i = 0; !differ && i < local->kept.count; i++) {
        const Watch *was = &local->kept.items[i].watch;
        const Watch *is = &local->job.lists.watches.items[i];
        differ = was->seen != is->seen || was->reach != is->reach || was->kind != is->kind;
    }
    return differ;
}

static double widest_cell(const Grid *grid) {
    return fmax(grid_cell_width(grid, grid->across), grid_cell_width(grid, Z));
}

static double offered_for(const LocalSpecies *local, const Watch *watch) {
    switch (watch->kind) {
    case WATCH_BY_SEARCH:
        return 2.001 * watch->reach + widest_cell(&local->grid) + widest_cell(&watch->seen->grid);
    case WATCH_OWN_RADIUS:
        return fmin(watch->reach, OFFERED_RADII * local->leeway.reach) + local->leeway.skin;
    default:
        return watch->reach + skin_between(local, watch->seen);
    }
}

// How far beyond its own region a rank needs the species.
static double halo_width(const Agents *agents, const LocalSpecies *seen) {
    double width = 0;
    FOR_EACH(const LocalSpecies, local, agents->locals) {
        FOR_EACH(const Watch, watch, local->job.lists.watches) {
            width = watch->seen == seen ? fmax(width, offered_for(local, watch)) : width;
        }
    }
    return width;
}

static void ask_for_own_radii(const Agents *agents, LocalSpecies *local, double most,
                              double offered) {
    const FieldValue *radii = *local->radii;
    const float skin = (float)local->leeway.skin;
    const float growth = skin > 0 ? ROOM_TO_GROW : 1;
    local->covered.count = local->fish.count;
    float *reaches = LIST_RESERVE(local->covered, local->covered.count);
    for (size_t i = 0; i < local->fish.count; i++) {
        reaches[i] = fminf(growth * radii[i].real, (float)most) + skin;
    }
    halo_ask(&local->halo, &agents->migration, &local->fish, &local->hash, &local->grid, reaches,
             offered);
    for (size_t i = 0; i < local->fish.count; i++) { // the searches have a wider margin than this
        reaches[i] = 1.00001F * fmaxf(reaches[i], (float)offered) - skin;
    }
}

static void draw_chart(Agents *agents, LocalSpecies *local) {
    FishArray *fish = &local->fish;
    local->covered.count = 0;
    if (team_size(agents->team) > 1) {
        const double offered = halo_width(agents, local);
        halo_offer(&local->halo, &agents->migration, fish->anchor, fish->count, offered);
        FOR_EACH(const Watch, watch, local->job.lists.watches) {
            if (watch->kind == WATCH_OWN_RADIUS && !lists_everybody(agents, local)) {
                ask_for_own_radii(agents, local, watch->reach, offered);
            }
        }
        halo_settle(&local->halo, &agents->migration, fish, fish->anchor);
    }
    if (local->halo.copies.count > 0) {
        chart_draw(&local->chart, &agents->sorter, &local->grid, fish->anchor, fish->id,
                   fish->count + local->halo.copies.count);
    }
}

// A block's number is that of its row, plus the whole blocks that the fish before it would fill.
static void drop_lists(LocalSpecies *local, size_t lanes) {
    const size_t watches = local->job.lists.watches.count;
    for (; local->kept.count > watches; local->kept.count--) {
        free(local->kept.items[local->kept.count - 1].blocks.items);
    }
    while (local->kept.count < watches) {
        LIST_PUSH(local->kept, (KeptLists){0});
    }
    for (size_t i = 0; i < watches; i++) {
        KeptLists *kept = &local->kept.items[i];
        kept->watch = local->job.lists.watches.items[i];
        const size_t blocks = local->fish.count / lanes + local->hash.rows.count;
        memset(LIST_RESERVE(kept->blocks, blocks), 0, blocks * sizeof(BlockLists));
    }
    FOR_EACH(Workspace, workspace, local->workspaces) {
        arena_rewind(&workspace->arena);
    }
}

static bool is_listed(const Agents *agents, const LocalSpecies *seen) {
    FOR_EACH(const LocalSpecies, local, agents->locals) {
        FOR_EACH(const Watch, watch, local->job.lists.watches) {
            if (watch->seen == seen && watch->kind != WATCH_BY_SEARCH) {
                return true;
            }
        }
    }
    return false;
}

void agents_chart(Agents *agents, KernelChoice kernel) {
    bool is_stale = agents->charted != kernel;
    FOR_EACH(const LocalSpecies, local, agents->locals) {
        is_stale |= has_new_watches(local);
    }
    agents->charted = kernel;
    FOR_EACH(LocalSpecies, local, agents->locals) {
        if (is_stale) {
            draw_chart(agents, local);
            drop_lists(local, kernel_lanes(kernel));
        }
        halo_update(&local->halo, agents->team, &local->fish);
        if (local->halo.copies.count == 0) { // in each step, since a census may move the arrays
            chart_borrow(&local->chart, &local->hash, &local->grid, local->fish.anchor,
                         local->fish.count);
        }
        if (is_listed(agents, local)) {
            appearance_fill(&local->appearance, &local->chart, &local->fish,
                            local->traits ? *local->traits : NULL);
        }
    }
}

bool has_outgrown_halo(const LocalSpecies *local) {
    bool outgrown = false;
    if (local->covered.count > 0) {
        const FieldValue *radii = local->moved.fields[local->radii - local->fish.fields];
        for (size_t i = 0; i < local->covered.count; i++) {
            outgrown |= radii[i].real > local->covered.items[i];
        }
    }
    return outgrown;
}
