#include "agents/grid.h"

static double ticks_across_ocean(const Ocean *ocean, int axis) {
    return ocean->periodic[axis] ? 0x1p32 : 0x1p31;
}

static void cut_axis(Grid *grid, int axis, double cells) {
    grid->cells[axis] = (uint32_t)clamp(cells, 1, MAX_CELLS);
    grid->cell_scale[axis] = (uint64_t)grid->cells[axis] << !grid->ocean.periodic[axis];
}

Grid grid_new(const Ocean *ocean, double reach) {
    // Cutting across the longer side leaves the most planes to share out.
    const int across = ocean->size.x > ocean->size.y ? X : Y;
    Grid grid = {.ocean = *ocean,
                 .origin = ocean_low_corner(ocean),
                 .reach = reach > 0 ? reach : ocean->size.at[across] / 256,
                 .along = across == X ? Y : X,
                 .across = across};
    for (int axis = 0; axis < AXES; axis++) {
        grid.tick.at[axis] = ocean->size.at[axis] / ticks_across_ocean(ocean, axis);
        // The margin keeps rounding from putting two neighbours two cells apart.
        const double width = grid.reach * 1.0001 + 2 * grid.tick.at[axis];
        cut_axis(&grid, axis, axis == grid.along ? 1 : floor(ocean->size.at[axis] / width));
    }
    return grid;
}

Grid grid_with_boxes(const Grid *grid, double width) {
    Grid boxes = *grid;
    for (int axis = 0; axis < AXES; axis++) {
        cut_axis(&boxes, axis, round(grid->ocean.size.at[axis] / width));
    }
    return boxes;
}

void grid_to_ticks(const Grid *grid, Vec3 place, uint32_t ticks[AXES]) {
    ticks[Z] = 0;
    for (int axis = 0; axis < grid->ocean.dimensions; axis++) {
        const double exact = (place.at[axis] - grid->origin.at[axis]) / grid->tick.at[axis];
        const uint32_t wrapped = (uint32_t)llrint(fmod(exact, 0x1p32));
        const bool mirrored = !grid->ocean.periodic[axis] && wrapped > INT32_MAX;
        ticks[axis] = mirrored ? ~wrapped : wrapped;
    }
}

int grid_cells_around(const Grid *grid, int axis, uint32_t cell, uint32_t around[3]) {
    const uint32_t cells = grid->cells[axis];
    const bool wraps = grid->ocean.periodic[axis] && cells >= 3;
    int count = 0;
    if (cell > 0 || wraps) {
        around[count++] = cell > 0 ? cell - 1 : cells - 1;
    }
    around[count++] = cell;
    if (cell + 1 < cells || wraps) {
        around[count++] = cell + 1 < cells ? cell + 1 : 0;
    }
    return count;
}
