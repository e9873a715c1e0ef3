// Finds the boxes of a density grid that are joined to one box through faces.
#include "agents/schools/density_grid.h"

#include <stdlib.h>

#include "base/containers/union_find.h"

typedef struct {
    DensityGrid *density;
    int64_t least_count;
    uint32_t *sets; // of this rank's boxes
} Flood;

// INDEX_ABSENT unless this rank has a box there that takes part.
static uint32_t dense_box_at(const Flood *flood, const uint32_t cell[AXES]) {
    const Box *box = density_grid_find(flood->density, cell);
    return box && box->count >= flood->least_count
               ? (uint32_t)(box - flood->density->boxes.list.items)
               : INDEX_ABSENT;
}

// Moves to the next cell on an axis. False at a wall.
static bool step_to_neighbour(const Grid *grid, uint32_t cell[AXES], int axis, int step) {
    const int64_t cells = grid->cells[axis];
    const int64_t next = (int64_t)cell[axis] + step;
    cell[axis] = (uint32_t)((next + cells) % cells);
    return grid->ocean.periodic[axis] || (next >= 0 && next < cells);
}

static void join_own_boxes(Flood *flood) {
    const DensityGrid *density = flood->density;
    for (uint32_t i = 0; i < density->boxes.list.count; i++) {
        const Box *box = &density->boxes.list.items[i];
        for (int axis = 0; box->count >= flood->least_count && axis < AXES; axis++) {
            uint32_t cell[] = {box->cell[X], box->cell[Y], box->cell[Z]};
            const uint32_t other = step_to_neighbour(&density->grid, cell, axis, 1)
                                       ? dense_box_at(flood, cell)
                                       : INDEX_ABSENT;
            if (other != INDEX_ABSENT) {
                sets_join(flood->sets, i, other);
            }
        }
    }
}

static void post_contacts(const Flood *flood) {
    const DensityGrid *density = flood->density;
    const int rank = team_rank(density->agents->team);
    for (uint32_t i = 0; i < density->boxes.list.count; i++) {
        const Box *box = &density->boxes.list.items[i];
        for (int face = 0; box->count >= flood->least_count && face < 2 * AXES; face++) {
            BoxContact contact = {{box->cell[X], box->cell[Y], box->cell[Z]},
                                  part_name(rank, sets_root(flood->sets, i))};
            if (step_to_neighbour(&density->grid, contact.cell, face / 2, face % 2 ? 1 : -1) &&
                density_grid_owner(density, contact.cell) != rank) {
                exchange_add(density->contacts, density_grid_owner(density, contact.cell),
                             &contact);
            }
        }
    }
}

// `seeded` is 1 for the root of the seed's part, and becomes 1 for every part that is joined to it.
static void join_ranks(const Flood *flood, int64_t *seeded) {
    const DensityGrid *density = flood->density;
    const Team *team = density->agents->team;
    post_contacts(flood);
    size_t count = 0;
    const BoxContact *contacts = exchange_deliver(density->contacts, &count);
    SCOPED CrossLinks cross_links = {0};
    for (size_t i = 0; i < count; i++) {
        const uint32_t box = dense_box_at(flood, contacts[i].cell);
        if (box != INDEX_ABSENT) {
            const uint32_t root = sets_root(flood->sets, box);
            cross_links_add(&cross_links, part_name(team_rank(team), root), contacts[i].part,
                            &seeded[root]);
        }
    }
    merge_components(&cross_links, team, density->agents->cross_links);
    for (size_t i = 0; i < cross_links.count; i++) {
        seeded[part_number(cross_links.items[i].from)] = cross_links.items[i].weight;
    }
}

// The school covers one arc of a periodic axis. If that crosses the face, the part beyond it is a
// lap on. A school that reaches right round has no one way to be unwrapped, and is left as it lies.
static void count_laps(DensityGrid *density, int axis) {
    const uint32_t cells = density->grid.cells[axis];
    Box *boxes = density->boxes.list.items;
    enum { BITS = 63 };
    SCOPED int64_t *covered = allocate(cells / BITS + 1, sizeof *covered);
    for (size_t i = 0; i < density->boxes.list.count; i++) {
        covered[boxes[i].cell[axis] / BITS] |= (int64_t)boxes[i].in_school
                                               << boxes[i].cell[axis] % BITS;
    }
    team_reduce(density->agents->team, REDUCE_OR, covered, cells / BITS + 1);
    uint32_t gap = 0;
    while (gap < cells && covered[gap / BITS] >> gap % BITS & 1) {
        gap++;
    }
    const bool crosses = gap < cells && covered[(cells - 1) / BITS] >> (cells - 1) % BITS & 1;
    for (size_t i = 0; i < density->boxes.list.count; i++) {
        boxes[i].laps[axis] = crosses && boxes[i].cell[axis] < gap;
    }
}

void flood(DensityGrid *density, const Box *seed, int64_t least_count) {
    const size_t count = density->boxes.list.count;
    Box *boxes = density->boxes.list.items;
    Flood flood = {density, least_count, sets_new(count)};
    join_own_boxes(&flood);
    SCOPED int64_t *seeded = allocate(count, sizeof *seeded);
    if (seed && seed->count >= least_count) {
        seeded[sets_root(flood.sets, (uint32_t)(seed - boxes))] = 1;
    }
    if (team_size(density->agents->team) > 1) {
        join_ranks(&flood, seeded);
    }
    for (uint32_t i = 0; i < count; i++) {
        boxes[i].in_school = seeded[sets_root(flood.sets, i)] > 0;
    }
    for (int axis = 0; axis < AXES; axis++) {
        if (density->grid.ocean.periodic[axis]) {
            count_laps(density, axis);
        }
    }
    free(flood.sets);
}
