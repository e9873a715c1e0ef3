#include "agents/schools/density_grid.h"

#include <stdlib.h>

#include "agents/measures/kernel/kernels.h"
#include "base/instruction_set.h"

DensityGrid density_grid_new(const Agents *agents, double width) {
    DensityGrid density = {.agents = agents,
                           .grid = grid_with_boxes(&agents->grid, width),
                           .box_volume = 1,
                           .exchange = exchange_new(agents->team, sizeof(Box)),
                           .contacts = exchange_new(agents->team, sizeof(BoxContact))};
    for (int axis = 0; axis < density.grid.ocean.dimensions; axis++) {
        density.box_volume *= density.grid.ocean.size.at[axis] / density.grid.cells[axis];
    }
    return density;
}

static void boxes_release(Boxes *boxes) {
    index_map_release(&boxes->index);
    free(boxes->list.items);
}

void density_grid_release(DensityGrid *density) {
    boxes_release(&density->boxes);
    exchange_release(density->exchange);
    exchange_release(density->contacts);
}

// The owner of its middle, so that most boxes never leave their rank.
int density_grid_owner(const DensityGrid *density, const uint32_t cell[AXES]) {
    const Grid *grid = &density->grid;
    const uint32_t middle[] = {grid_middle(grid, X, cell[X]), grid_middle(grid, Y, cell[Y]),
                               grid_middle(grid, Z, cell[Z])};
    return slabs_owner(&density->agents->migration.slabs, middle);
}

Box *density_grid_find(const DensityGrid *density, const uint32_t cell[AXES]) {
    const uint32_t index = index_map_find(&density->boxes.index, box_key(cell));
    return index == INDEX_ABSENT ? NULL : &density->boxes.list.items[index];
}

Vec3 box_centre(const DensityGrid *density, const Box *box) {
    Vec3 centre;
    for (int axis = 0; axis < AXES; axis++) {
        centre.at[axis] =
            grid_to_metres(&density->grid, axis, (double)box->ticks[axis] / (double)box->count);
    }
    return centre;
}

// Both boxes have the same cell.
static inline void merge(Box *box, const Box *part) {
    box->count += part->count;
    for (int axis = 0; axis < AXES; axis++) {
        const uint32_t lowest = part->lowest[axis];
        const uint32_t highest = part->highest[axis];
        box->ticks[axis] += part->ticks[axis];
        box->heading[axis] += part->heading[axis];
        box->lowest[axis] = lowest < box->lowest[axis] ? lowest : box->lowest[axis];
        box->highest[axis] = highest > box->highest[axis] ? highest : box->highest[axis];
    }
}

static inline void add_part(Boxes *boxes, const Box *part) {
    const uint32_t index = index_map_number(&boxes->index, box_key(part->cell));
    if (index == boxes->list.count) {
        LIST_PUSH(boxes->list, *part);
    } else {
        merge(&boxes->list.items[index], part);
    }
}

static Box *box_for(Boxes *boxes, uint32_t x, uint32_t y, uint32_t z) {
    const uint64_t key = box_key((const uint32_t[]){x, y, z});
    const uint32_t index = index_map_find(&boxes->index, key);
    if (index != INDEX_ABSENT) {
        return &boxes->list.items[index];
    }
    index_map_add(&boxes->index, key);
    LIST_PUSH(boxes->list, (Box){{x, y, z}, .lowest = {UINT32_MAX, UINT32_MAX, UINT32_MAX}});
    return &boxes->list.items[boxes->list.count - 1];
}

static void count_fish(Boxes *boxes, const DensityGrid *density, const FishArray *shared,
                       Span span) {
    FindHeadings *find_headings = CHOSEN_KERNEL(find_headings, density->agents->keys->kernel);
    // These copies are where no store to a box can alias them.
    const Grid grid = density->grid;
    const FishArray fish = *shared;
    for (size_t first = span.first; first < span.end; first += CHUNK) {
        const size_t end = span.end - first < CHUNK ? span.end : first + CHUNK;
        int32_t headings[AXES][CHUNK];
        find_headings(shared, (Span){first, end}, headings);
        for (size_t i = first; i < end; i++) {
            const uint32_t ticks[] = {fish.position[X][i], fish.position[Y][i],
                                      fish.position[Z][i]};
            Box *box = box_for(boxes, grid_cell(&grid, X, ticks[X]), grid_cell(&grid, Y, ticks[Y]),
                               grid_cell(&grid, Z, ticks[Z]));
            box->count++;
            for (int axis = 0; axis < AXES; axis++) {
                const uint32_t tick = ticks[axis];
                box->ticks[axis] += tick;
                box->heading[axis] += headings[axis][i - first];
                box->lowest[axis] = tick < box->lowest[axis] ? tick : box->lowest[axis];
                box->highest[axis] = tick > box->highest[axis] ? tick : box->highest[axis];
            }
        }
    }
}

static void post_parts(const DensityGrid *density, const Boxes *parts) {
    FOR_EACH(const Box, part, parts->list) {
        exchange_add(density->exchange, density_grid_owner(density, part->cell), part);
    }
}

void density_grid_fill(DensityGrid *density) {
    FOR_EACH(const LocalSpecies, local, density->agents->locals) {
#pragma omp parallel if (worth_threads(local->fish.count))
        {
            Boxes parts = {0};
            LIST_RESERVE(parts.list, density->boxes.list.count / (size_t)omp_get_num_threads());
            count_fish(&parts, density, &local->fish, thread_share((Span){0, local->fish.count}));
#pragma omp critical
            post_parts(density, &parts);
            boxes_release(&parts);
        }
    }
    size_t count = 0;
    const Box *parts = exchange_deliver(density->exchange, &count);
    index_map_clear(&density->boxes.index);
    density->boxes.list.count = 0;
    for (size_t i = 0; i < count; i++) {
        add_part(&density->boxes, &parts[i]);
    }
}
